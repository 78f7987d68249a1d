import { type Case, copyRow } from '../dataset/case.ts'
import { watchCalls, whyNoCalls } from '../judges/calls/unrecorded.ts'
import { withDeadline } from '../judges/deadline.ts'
import { type JudgeContext, type ScorerCall, scorerCalls } from '../judges/definition.ts'
import { redact } from '../models/auth/secrets.ts'
import type { Score } from '../results/row-result.ts'
import { OUTPUT_COLUMN } from '../rows/row.ts'
import { asTyped } from '../rows/typed.ts'
import { isBlank, isEmpty } from '../rows/values.ts'
import { parsedJson } from '../shapes/fields.ts'
import { storable, storableText } from '../shapes/storable.ts'
import { copyData } from '../support/copy.ts'
import { JudgeError, messageOf } from '../support/errors.ts'
import { uniqueName } from '../support/hash.ts'
import { fieldsOf, isRecord } from '../support/record.ts'
import { describeValue } from '../support/text.ts'
import { nameProblem, type ScorerArgs, type ScorerDefinition } from './scorer.ts'

const EXPECTED_RESULT = 'Return a number from 0 to 1, a boolean, { score }, or null where it does not apply.'

/** A column's value as the user wrote it, in whatever letter case its name is. */
function writtenIn({ columns }: Case, name: string): unknown {
  const header = columns.has(name) ? name : Array.from(columns.keys()).find((other) => other.toLowerCase() === name)
  const column = columns.get(header ?? name)
  return column?.typed ?? asTyped(column?.written)
}

/** What a row expects: its `expected` column, `null` too, or else its reference. */
export function expectedOf(testCase: Case): unknown {
  const expected = writtenIn(testCase, 'expected')
  if (expected !== undefined) return expected
  const { expected_response, expected_facts, acceptable_responses } = testCase.row
  const written = writtenIn(testCase, 'expected_response')
  return written ?? expected_response ?? expected_facts ?? acceptable_responses ?? written
}

/** The columns in which scorers get more than text, and whose text in saved results is that value's JSON. */
export function jsonColumnsOf(testCase: Case): string[] {
  return ['request', 'expected', 'expected_response', 'metadata'].filter((name) => {
    const value = name === 'request' ? testCase.input : writtenIn(testCase, name)
    const cell = testCase.row[name]
    if (value === undefined || typeof value === 'string' || cell === undefined) return false
    return typeof cell !== 'string' || storableText(parsedJson(cell)) === storableText(value)
  })
}

/** The response that a row holds itself, as the user wrote it. Saved results have the app's value as JSON. */
export function storedOutput(testCase: Case): unknown {
  const saved = testCase.row[OUTPUT_COLUMN]
  if (typeof saved === 'string') return JSON.parse(saved)
  const written = writtenIn(testCase, 'response')
  return written === undefined ? testCase.row.response : written
}

/** One of a scorer's results as a score. It throws for anything that is no score. */
function toScore(result: unknown, { name, min }: ScorerDefinition): Score {
  const details = isRecord(result) ? result : { score: result }
  const { score, rationale = fieldsOf(details.metadata).rationale, metadata, error } = details
  // autoevals reports a failure beside a score of 0.
  if (error) throw new JudgeError(messageOf(error))
  if (score === null) return { scorer: name }
  const given = typeof score === 'boolean' ? Number(score) : score
  // A cosine can be 1.0000000000000002.
  if (typeof given !== 'number' || !(given > -1e-9 && given < 1 + 1e-9)) {
    throw new JudgeError(
      `It returned ${isRecord(result) ? `a score of ${describeValue(score)}` : describeValue(score)}. ${EXPECTED_RESULT}`,
    )
  }
  const value = Math.min(1, Math.max(0, given))
  return {
    scorer: name,
    value,
    ...(min !== undefined && { rating: value < min - 1e-9 ? 'no' : 'yes' }),
    ...(!isBlank(rationale) && { rationale: storableText(rationale) }),
    ...(!isEmpty(metadata) && { metadata: storable(metadata) }),
  }
}

/** The scores that one scorer gives a row, each with its name. It never rejects: an error is under the scorer's name. */
async function runScorer(
  definition: ScorerDefinition,
  testCase: Case,
  values: Omit<ScorerArgs, 'row'>,
  context: JudgeContext,
): Promise<[string, Score][]> {
  const { settings, signal } = context
  const row = copyRow(testCase.row)
  const calls = watchCalls(testCase, row)
  const caller: ScorerCall = { context }
  try {
    const result = await withDeadline(
      () => scorerCalls().run(caller, () => definition.score({ ...copyData(values), row })),
      settings.timeout,
      signal,
    )
    const isList = Array.isArray(result)
    const scores = (isList ? Array.from(result.length > 0 ? result : [null]) : [result]).map((one): [string, Score] => {
      const given = definition.isNamed && !isList ? undefined : fieldsOf(one).name
      return [
        (given ?? definition.name) as string,
        { ...toScore(one, definition), ...(caller.by && { by: caller.by }) },
      ]
    })
    if (calls.wereRead && scores.some(([, { value }]) => value !== 0))
      throw new JudgeError(`It reads "tool_calls". ${whyNoCalls(testCase)}`)
    return scores
  } catch (thrown) {
    return [[definition.name, { scorer: definition.name, error: redact(messageOf(thrown), settings) }]]
  }
}

/** Runs scorers on an output, all at once. `judges` are names that no score may have. It never rejects. */
export async function runScorers(
  definitions: readonly ScorerDefinition[],
  testCase: Case,
  output: unknown,
  judges: readonly string[],
  context: JudgeContext & { runId?: string },
): Promise<Record<string, Score>> {
  const values = {
    input: testCase.input,
    output,
    expected: expectedOf(testCase),
    metadata: writtenIn(testCase, 'metadata'),
    runId: context.runId ?? uniqueName(),
  }
  const given = await Promise.all(definitions.map((definition) => runScorer(definition, testCase, values, context)))
  const scores: Record<string, Score> = {}
  for (const [name, score] of given.flat()) {
    const { scorer } = score
    const earlier = Object.hasOwn(scores, name) ? scores[name] : undefined
    // Each `null` in a list is under the scorer's own name.
    if (earlier && score.value === undefined && !score.error) continue
    const isTaken = earlier !== undefined && (earlier.value !== undefined || earlier.error !== undefined)
    const error = isTaken ? `Two scores are named "${name}". Give each a name of its own.` : nameProblem(name, judges)
    if (error) scores[scorer] = { scorer, error }
    else scores[name] = score
  }
  return scores
}
