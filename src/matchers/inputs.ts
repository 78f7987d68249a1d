import { definitionOf } from '../judges/definition.ts'
import type { Judge } from '../judges/judge.ts'
import type { Row, RowInput } from '../rows/row.ts'
import { readAppOutput } from '../shapes/forms.ts'
import { toRow } from '../shapes/normalize.ts'
import { isRecord, refuse } from '../support/checks.ts'
import { warn } from '../support/warn.ts'
import type { Question } from './matcher.ts'

/** A matcher's row: `inputs`, with `fields` in place of its own. */
export function rowOf(where: string, inputs: RowInput | undefined, fields: RowInput): Row {
  if (inputs === undefined) return toRow(fields, where)
  if (!isRecord(inputs)) refuse(`${where}: the inputs`, 'part of a row, such as { request }', inputs)
  const setting = ['threshold', 'samples', 'examples'].find((name) => name in inputs)
  if (setting)
    warn(`${where}: "${setting}" is taken as a column of the row. To change the judge, use judge.with({ ${setting} }).`)
  // Each side gets its final column names first, so that `question` on one and `request` on the other do not clash.
  return toRow({ ...toRow(inputs, where), ...fields }, where)
}

/** The question to a judge about the received response. An app's whole output gives its response. */
export function aboutResponse(
  where: string,
  judge: Judge,
  received: unknown,
  inputs?: RowInput,
  fields?: RowInput,
): Question {
  const { response } = readAppOutput(received, `${where}: the received value`)
  return {
    judge: definitionOf(judge, `${where}: the first argument`),
    row: rowOf(where, inputs, { ...fields, response }),
  }
}
