import type { RowResult } from '../../measures/result.ts'
import type { Comparison } from '../../measures/types.ts'
import type { PageData } from '../view/types.ts'

/** A row as the page holds it. */
export interface Entry {
  /** The index of its set, and that set's name. */
  set: number
  setName: string
  result: RowResult
  /** The ratings that differ from the baseline's. */
  flips: Comparison['flips']
  unpaired?: 'added' | 'edited'
}

function readBlocks<Data>(attribute: string): Data[] {
  return [...document.querySelectorAll(`script[${attribute}]`)].map((block) => {
    // Parsed, its text would only be a second copy in memory.
    block.remove()
    return JSON.parse(block.textContent ?? '') as Data
  })
}

function markChanges(entries: Entry[], comparison: Comparison): void {
  const byId = new Map(entries.map((entry) => [entry.result.row.request_id, entry]))
  for (const flip of comparison.flips) byId.get(flip.id)?.flips.push(flip)
  for (const how of ['added', 'edited'] as const) {
    for (const entry of comparison[how].flatMap((id) => byId.get(id) ?? [])) entry.unpaired = how
  }
}

/** Reads the page's data blocks. `entries` holds a list for each set. */
export function readPage(): PageData & { entries: Entry[][] } {
  const [{ run, comparisons }] = readBlocks<PageData>('data-run') as [PageData]
  const entries = run.sets.map(({ name: setName }, set) =>
    readBlocks<RowResult[]>(`data-set="${set}"`).flatMap((results) =>
      results.map((result): Entry => ({ set, setName, result, flips: [] })),
    ),
  )
  for (const [set, comparison] of comparisons.entries()) if (comparison) markChanges(entries[set] ?? [], comparison)
  return { run, entries, comparisons }
}

/** Whether a rating is lower than the baseline's, or lost. */
export function isWorse({ from, to }: Entry['flips'][number]): boolean {
  return from > (to ?? 0)
}
