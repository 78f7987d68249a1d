import type { Entry } from './data.ts'
import { element } from './dom.ts'
import { type Store, visibleTexts } from './store.ts'

const searchTexts = new WeakMap<Entry, string>()

/** It is made at the first search, so that opening the page need not wait. */
function searchText(entry: Entry): string {
  const text = searchTexts.get(entry) ?? visibleTexts(entry.result).join('\n').toLowerCase()
  searchTexts.set(entry, text)
  return text
}

/** A search field, and what it has found. */
export interface Search {
  field: HTMLInputElement
  /** Whether a row holds every word. */
  fits(entry: Entry): boolean
  /** For a status line, while more rows may yet be found. */
  progress(): string | false
  clear(): void
}

/** Makes a search. `onChange` is called at once for the listed texts, and again when the `store` has been read. */
export function createSearch(label: string, store: Store | undefined, onChange: () => void): Search {
  const field = element('input', { type: 'search', placeholder: label, ariaLabel: label })
  let words: string[] = []
  let stored: Set<number> | undefined = new Set()
  field.oninput = async () => {
    const own = field.value.toLowerCase().split(/\s+/).filter(Boolean)
    const isDeep = store && own.length > 0
    words = own
    stored = isDeep ? undefined : new Set()
    onChange()
    if (!isDeep) return
    const found = await store.search(own, () => words === own)
    if (words !== own) return
    stored = found
    onChange()
  }
  return {
    field,
    fits: (entry) => stored?.has(entry.item ?? -1) || words.every((word) => searchText(entry).includes(word)),
    progress: () => !stored && 'searching the long texts…',
    clear() {
      field.value = ''
      words = []
      stored = new Set()
    },
  }
}
