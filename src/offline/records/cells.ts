import { UNITS, type Unit } from '../lexicon/units.ts'
import { clean } from '../text/clean.ts'
import { type Token, tokenize } from '../text/tokens.ts'
import { lookUp } from '../text/words.ts'
import { type Entry, type Field, flagOf, spellField, wordsOfKey } from './entries.ts'

/** A field, ready to compare. */
export interface Cell {
  field: Field
  line: Line
  /** The words of its key or its column's heading. */
  label: Token[]
  /** The words of its value. A yes or a no has none. */
  tokens: Token[]
  flag: boolean | undefined
}

/** An entry, ready to compare. */
export interface Line {
  entry: Entry
  /** What a sentence would call it: its title, or the key that it stands under. */
  name: Token[]
  cells: Cell[]
}

/** A longer value is prose, such as a review, and is read sentence by sentence. */
const LONGEST_CELL = 80

const isProse = ({ value }: Field): boolean => typeof value === 'string' && value.length > LONGEST_CELL

/** The unit that ends a key, as in `eta_minutes` and "Weight (kg)". In `price_per_month` none does. */
function unitOf(key: string): Unit | undefined {
  const [, before = '', last = ''] = /(per |\/)?([a-z]+|[$£€%])\)?$/.exec(wordsOfKey(key).slice(-20)) ?? []
  const unit = before ? undefined : UNITS.get(last)
  return unit?.dimension === 'time' && !/s$|^min$/.test(last) ? undefined : unit
}

function withUnit(tokens: Token[], key: string): Token[] {
  const [token] = tokens
  const unit = token?.quantity && !token.quantity.unit && tokens.length === 1 ? unitOf(key) : undefined
  if (!unit || !token?.quantity) return tokens
  // Sums are kept in cents whatever their currency.
  if (/cents$/i.test(key)) {
    const value = token.quantity.value / 100
    return [token, { ...token, word: lookUp(`#${value}`), quantity: { value, spelled: false } }]
  }
  return [{ ...token, quantity: { ...token.quantity, unit } }]
}

/** Reads entries as lines of cells. `prose` has the values that are too long to be cells. */
export function readLines(entries: Entry[]): { lines: Line[]; prose: string[] } {
  const read = new Map<string, Token[]>()
  const tokensOf = (text: string): Token[] => {
    // Most cells are plain, and cleaning each would take most of the time.
    const tokens =
      read.get(text) ?? tokenize(/^[$£€]?[a-z\d ]*(?:\.\d+)?$/i.test(text) ? text : clean(text.replaceAll('_', ' ')))
    read.set(text, tokens)
    return tokens
  }
  const labelOf = (key: string): Token[] => tokensOf(wordsOfKey(key.slice(0, LONGEST_CELL)))
  const prose: string[] = []
  const lines = entries.map((entry) => {
    const line: Line = { entry, name: labelOf(entry.key), cells: [] }
    for (const field of entry.fields) {
      if (isProse(field)) {
        prose.push(spellField(field))
        continue
      }
      const flag = flagOf(field.value)
      const tokens = flag === undefined ? withUnit(tokensOf(String(field.value)), field.key) : []
      line.cells.push({ field, line, label: labelOf(field.key), tokens, flag })
      if (field === entry.title) line.name = tokens
    }
    return line
  })
  return { lines, prose }
}

/** A cell as a rationale quotes it: `Nimbus, Price: $240`. */
export function describeCell({ field, line: { entry } }: Cell): string {
  const name = entry.title && entry.title !== field ? entry.title.value : entry.key
  return `${name === '' || name === field.key ? '' : `${name}, `}${field.key.trim()}: ${field.value}`
}
