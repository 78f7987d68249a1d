import type { Outcome, Rating } from '../../judges/verdict.ts'
import { overall as overallMeasure } from '../../measures/overall.ts'
import type { GuardrailOutcome, RowResult } from '../../measures/result.ts'
import { percent } from '../../support/text.ts'
import { correctedExample, opposite } from '../view/example.ts'
import { dotted } from '../view/format.ts'
import type { Entry } from './data.ts'
import { button, type Child, element } from './dom.ts'

const TONES = { yes: 'passed', no: 'failed', error: 'partial' }

function block(word: string, tone: string, name: string, notes: string, reason?: string, action?: Child): HTMLElement {
  const head = [element('span', `tag ${tone}`, word), element('strong', '', name), element('span', 'muted', notes)]
  return element(
    'div',
    'verdict',
    element('p', 'verdict-head', ...head),
    reason && element('p', { className: 'prose', dir: 'auto' }, reason),
    action,
  )
}

/** Copies the example, and shows it too: a page served over plain HTTP has no clipboard. */
function copyButton(name: string, rating: Rating, example: () => string): HTMLElement {
  const outcome = element('div', { role: 'status' })
  const copy = async (): Promise<void> => {
    const line = element('input', {
      className: 'example',
      readOnly: true,
      value: example(),
      ariaLabel: 'Corrected row',
    })
    const say = (text: string): void => outcome.replaceChildren(element('p', 'muted small', text), line)
    try {
      await navigator.clipboard.writeText(line.value)
      say('Copied. Paste it as a line of your examples or calibration data.')
    } catch {
      say('The browser kept the clipboard closed. Copy this line by hand.')
      line.focus()
      line.select()
    }
  }
  const node = button('link small', copy, `Wrong? Copy as “${rating}”`)
  node.title = `Copy this row with ${name} corrected to ${rating}`
  return element('div', 'correction', node, outcome)
}

function judgeBlock(result: RowResult, name: string, outcome: Outcome, notes: string, chunk?: number): HTMLElement {
  const { rating, score, rationale, error, unstable, unsure, samples } = outcome
  const assessment = result.judges[name]
  // A per-chunk judge is corrected at the chunk.
  const isRated = rating && assessment && (chunk !== undefined || !assessment.chunks)
  const label = isRated && result.labels?.[chunk ?? 0]
  const word = rating ?? 'error'
  return block(
    word,
    TONES[word],
    name,
    dotted(
      score !== undefined && `score ${score}`,
      samples && `samples ${samples.join(', ')}`,
      unstable && 'unstable',
      unsure && 'unsure',
      !!label && `labelled ${label}`,
      notes,
    ),
    error ?? rationale,
    isRated &&
      copyButton(name, opposite(rating), () => correctedExample(result.row, name, assessment, opposite(rating), chunk)),
  )
}

function guardrailBlock({ decision, expected, by, rationale, error }: GuardrailOutcome): HTMLElement {
  const tone = decision && expected ? TONES[decision === expected ? 'yes' : 'no'] : TONES.error
  return block(decision ?? 'error', tone, 'guardrail', dotted(expected && `should ${expected}`, by), error ?? rationale)
}

/** What a judge, or the row's recall, was in the baseline. */
function before({ result, flips }: Entry, measure: string): string | undefined {
  const { from, counts } = flips.find((flip) => flip.measure === measure) ?? {}
  if (from === undefined || counts) return counts
  const isShare = result.judges[measure]?.chunks || !(measure in result.judges) || (from > 0 && from < 1)
  return `was ${isShare ? percent(from) : from ? 'yes' : 'no'}`
}

/** A row's verdicts, those that went wrong first. */
export function rowVerdicts(entry: Entry): Child[] {
  const { result, flips } = entry
  const { judges, guardrail, appError, overall } = result
  const isYes = (name: string): number => Number(judges[name]?.rating === 'yes')
  const names = Object.keys(judges).sort((a, b) => isYes(a) - isYes(b))
  const unjudged = flips.filter(({ measure }) => measure !== overallMeasure.name && !(measure in judges))
  return [
    appError !== undefined && block('error', TONES.error, 'app', '', appError),
    guardrail && guardrailBlock(guardrail),
    ...names.map((name) => judgeBlock(result, name, judges[name] ?? {}, dotted(before(entry, name), judges[name]?.by))),
    ...unjudged.map(({ measure, to }) =>
      block(to === null ? 'lost' : percent(to), '', measure, dotted(before(entry, measure))),
    ),
    result.first && block('retried', TONES.error, 'first attempt', '', result.first.overall.rationale),
    !overall.rating && element('p', 'muted', overall.rationale),
  ]
}

/** What the per-chunk judges said of one chunk. */
export function chunkVerdicts(result: RowResult, index: number): HTMLElement[] {
  return Object.entries(result.judges).flatMap(([name, { chunks }]) => {
    const outcome = chunks?.[index]
    return outcome ? judgeBlock(result, name, outcome, '', index) : []
  })
}
