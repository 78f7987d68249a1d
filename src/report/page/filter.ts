import { measuredValues } from '../../measures/list.ts'
import { hasError } from '../../measures/result.ts'
import { fellShort } from '../view/rows.ts'
import type { Entry } from './data.ts'

/** The states that rows can be picked by. With a judge, each asks about that judge alone. */
export const STATES = {
  All: () => true,
  Failed: ({ result }, judge) => {
    const measured = measuredValues(result)[judge]
    if (measured !== undefined) return measured < 1
    // A matcher call or a labelled row can fail on a `yes`.
    if (!judge || result.assertion || result.labels || result.guardrail) return fellShort(result)
    const { rating, precision = 1 } = result.judges[judge] ?? {}
    return rating === 'no' || precision < 1
  },
  Errored: ({ result }, judge) => (judge ? Boolean(result.judges[judge]?.error) : hasError(result)),
  Unstable: ({ result }, judge) =>
    Object.entries(result.judges).some(([name, { unstable }]) => unstable && (!judge || name === judge)),
  Changed: ({ flips, unpaired }, judge) =>
    judge ? flips.some(({ measure }) => measure === judge) : flips.length > 0 || unpaired !== undefined,
} satisfies Record<string, (entry: Entry, judge: string) => boolean>

/** What the reader has asked for. An empty text asks for everything. */
export interface Filter {
  search: string
  /** The set's index, as text. */
  set: string
  judge: string
  cause: string
  state: keyof typeof STATES
}

/** The judges that rated a row, and its measures of retrieval. */
export function measuresOf({ result }: Entry): string[] {
  return [...Object.keys(result.judges), ...Object.keys(measuredValues(result))]
}

function textsIn(value: unknown, texts: string[]): string[] {
  if (typeof value === 'string' || typeof value === 'number') texts.push(String(value))
  else if (typeof value === 'object' && value) for (const inner of Object.values(value)) textsIn(inner, texts)
  return texts
}

const searchTexts = new WeakMap<Entry, string>()

/** All that a reader can see of a row. It is made at the first search, so that opening the page need not wait. */
function searchText(entry: Entry): string {
  const known = searchTexts.get(entry)
  if (known !== undefined) return known
  const { row, judges, appError, guardrail, assertion } = entry.result
  const outcomes = Object.values(judges).flatMap((assessment) => [assessment, ...(assessment.chunks ?? [])])
  const reasons = [...outcomes, guardrail].map((outcome) => outcome?.error ?? outcome?.rationale)
  const text = textsIn([row, reasons, appError, assertion], []).join('\n').toLowerCase()
  searchTexts.set(entry, text)
  return text
}

/** The rows that fit all of a filter but its state. Every word of the search must occur. */
export function narrow(entries: readonly Entry[], { search, set, judge, cause }: Filter): Entry[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean)
  return entries.filter(
    (entry) =>
      (!set || entry.set === Number(set)) &&
      (!judge || measuresOf(entry).includes(judge) || entry.flips.some(({ measure }) => measure === judge)) &&
      (!cause || (entry.result.overall.rootCause === cause && fellShort(entry.result))) &&
      words.every((word) => searchText(entry).includes(word)),
  )
}
