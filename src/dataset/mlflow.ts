import { isField, matchField } from '../rows/columns.ts'
import { isBlank, isMissing, setField } from '../rows/values.ts'
import type { Fields } from '../shapes/fields.ts'
import { sourceResult, withoutClientWrapper } from '../shapes/sources/index.ts'
import { loggedWith } from '../shapes/traces/mlflow.ts'
import { spansIn } from '../shapes/traces/spans.ts'
import { isRecord } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import { renameOne } from './plan-columns.ts'

/** Whether this is `{ response, retrieved_context?, usage? }`, and not a source's result with a `response` of its own. */
function wrapsResponse(value: unknown, where: string): value is Record<string, unknown> {
  return (
    isRecord(value) &&
    Object.hasOwn(value, 'response') &&
    withoutClientWrapper(value) === value &&
    !sourceResult(value, `${where}: "response"`)
  )
}

/** Whether MLflow's `outputs` holds a row's fields, as `{ answer, contexts }` does, and is not itself the response. */
function holdsFields(outputs: unknown, where: string): outputs is Record<string, unknown> {
  if (wrapsResponse(outputs, where) || (isRecord(outputs) && 'retrieved_context' in outputs)) return true
  const fields = isRecord(outputs) ? Object.keys(outputs).map((name) => matchField(name)?.field) : []
  return fields.includes('response') && fields.every((field) => field === 'response' || field === 'retrieved_context')
}

/**
 * Lifts what an MLflow 3 row nests in `outputs` and `expectations` into the row itself. `fields` has the row's names,
 * so `outputs` is its `response`. `source` names the set in warnings, and `where` names the row in errors.
 */
export function liftNested(
  fields: Record<string, unknown>,
  { fromOutputs, source, where }: { fromOutputs: boolean; source: string; where: string },
): Record<string, unknown> {
  const { response, expectations } = fields
  const nested: [string, Record<string, unknown>][] = []
  if (fromOutputs ? holdsFields(response, where) : wrapsResponse(response, where)) {
    nested.push(['response', response as Record<string, unknown>])
  }
  if (isRecord(expectations)) nested.push(['expectations', expectations])
  if (nested.length === 0) return fields

  const lifted = { ...fields }
  for (const [holder] of nested) delete lifted[holder]
  for (const [holder, record] of nested) {
    const inner = renameOne(record, { where: source, isOwn: (name) => matchField(name)?.field === 'request_id' })
    for (const [name, value] of Object.entries(inner)) {
      // Outputs often echo the request, and an expected `answer` is the expected response.
      if (name === 'request' || name === 'request_id') continue
      const target = holder === 'expectations' && name === 'response' ? 'expected_response' : name
      if (!Object.hasOwn(lifted, target) || isBlank(lifted[target])) setField(lifted, target, value)
      else if (isField(target) && !isBlank(value) && JSON.stringify(value) !== JSON.stringify(lifted[target])) {
        throw new UsageError(`${where}: "${target}" is given twice, in the row and inside its ${holder}. Keep one.`)
      }
    }
  }
  // Read whole, it also gives its sources and its calls.
  if (wrapsResponse(response, where) && !isMissing(response.response)) lifted.response = response
  return lifted
}

const REFERENCES = ['expected_facts', 'expected_response', 'acceptable_responses']

/** A record that is itself an MLflow trace, `{ info, data }`, as a row with that trace. */
export function withTraceAsColumn(record: Fields): Fields {
  const isTrace = 'info' in record && Object.keys(record).sort().join() === 'data,info'
  return isTrace && spansIn(record) ? { trace: record } : record
}

/** Fills in what a row lacks from its MLflow trace: the request, and the expectations that were logged on it. */
export function liftLogged(fields: Fields): Fields {
  const logged = loggedWith(fields.trace)
  if (!logged) return fields
  const lifted = { ...fields }
  if (isBlank(fields.request)) lifted.request = logged.inputs
  // A row has one reference. Any other stays beside it, and is named as not read.
  const reference = [fields, logged.expectations].flatMap((from) =>
    REFERENCES.filter((name) => !isBlank(from[name])),
  )[0]
  for (const [name, value] of Object.entries(logged.expectations)) {
    const isOutranked =
      (REFERENCES.includes(name) && name !== reference) || (isField(name) && !/^(?:expected_|guidelines)/.test(name))
    const target = isOutranked ? `logged_${name}` : name
    if (!Object.hasOwn(lifted, target) || isBlank(lifted[target])) setField(lifted, target, value)
  }
  return lifted
}
