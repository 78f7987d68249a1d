import type { Definition } from '../judges/definition.ts'
import { asSeenBy, inputText } from '../judges/inputs.ts'
import type { Assessment } from '../judges/verdict.ts'
import type { Row } from '../rows/row.ts'
import { count, excerpt, inert } from '../support/text.ts'

const SHOWN_CHUNKS = 5

/** A line of a failure's text, under a label. */
export type Field = [label: string, text: string | undefined]

/** Lines of `Label: text`, aligned. Fields with no text are left out. */
export function formatFields(fields: Field[]): string {
  const lines = fields.flatMap(([label, text]) =>
    text === undefined ? [] : `${(label && `${label}:`).padEnd(11)}${text}`,
  )
  return inert(lines.join('\n'))
}

/** `groundedness (offline)`. */
export function judgeLabel(name: string, { by, title = 'word checks' }: Assessment): string {
  return `${name} (${by === 'offline' ? `offline: ${title}, no model` : by})`
}

/** `no, score 2 of 5`, or a precision. */
export function describeOutcome({ rating, score, precision, unstable, unsure }: Assessment): string {
  const detail = precision !== undefined ? `, precision ${precision.toFixed(2)}` : score ? `, score ${score} of 5` : ''
  return `${rating}${detail}${unstable ? ' (unstable: the samples disagreed)' : ''}${unsure ? ' (unsure: a best guess)' : ''}`
}

/** A judge's reasons: its rationale, or a line for each chunk that got `rating`. */
export function reasonFields({ rationale, chunks }: Assessment, row: Row, rating: 'yes' | 'no'): Field[] {
  if (!chunks?.length) return [['Rationale', excerpt(rationale ?? '', 1000)]]
  const lines = chunks.flatMap((outcome, index): Field[] => {
    if (outcome.rating !== rating) return []
    const { doc_uri, content = '' } = row.retrieved_context?.[index] ?? {}
    const score = outcome.score === undefined ? '' : `, score ${outcome.score}`
    const chunk = doc_uri ? excerpt(doc_uri, 60) : `"${excerpt(content, 40)}"`
    return [[`Chunk ${index + 1}`, `${rating}${score}: ${chunk}: ${excerpt(outcome.rationale ?? '', 300)}`]]
  })
  const more = lines.length - SHOWN_CHUNKS
  return [...lines.slice(0, SHOWN_CHUNKS), ['', more > 0 ? `and ${count(more, 'more chunk')}` : undefined]]
}

/** The inputs of a row that `judges` were given. A response that leaks personal data is not repeated in the log. */
export function rowFields(row: Row, judges: readonly Pick<Definition, 'builtin' | 'needs'>[]): Field[] {
  const used = (name: string): string | undefined =>
    judges.some(({ needs }) => needs.includes(name)) ? excerpt(inputText(row, name), 300) || '(empty)' : undefined
  const response = row.response === undefined ? undefined : excerpt(row.response, 300) || '(empty)'
  const whole = judges.map((judge) => asSeenBy(judge, row).response).find((text) => text !== row.response)
  const leaks = judges.some(({ builtin }) => builtin?.hidesResponse)
  return [
    ['Request', excerpt(row.request, 200) || undefined],
    ['Response', leaks && response ? '(not repeated here; it is in the report)' : response],
    ['Full turn', !leaks && whole ? excerpt(whole, 600) : undefined],
    ['Reference', used('expected_response')],
    ['Context', used('retrieved_context')],
  ]
}

/** What to look at first after a judge's `no`. */
export function hintFor({ builtin, check }: Definition, { by }: Assessment): string {
  if (check) return "Hold the row against the judge's check."
  const hint = builtin?.hint ?? "Hold the rationale against the judge's prompt."
  const doubt = by === 'offline' ? 'name a model with JUDGE_MODEL' : 'add this row, corrected, to its examples'
  return `${hint} If the judge is wrong, ${doubt}.`
}
