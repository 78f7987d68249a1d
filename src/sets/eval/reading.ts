import { readRows } from '../../files/load.ts'
import type { Definition } from '../../judges/definition.ts'
import { hasInput } from '../../judges/inputs.ts'
import type { Reading } from '../../measures/types.ts'
import type { Row } from '../../rows/row.ts'
import { UsageError } from '../../support/errors.ts'
import { excerpt } from '../../support/text.ts'
import { warn } from '../../support/warn.ts'
import type { SetOptions } from '../options.ts'

/** Left to itself, the choice of judges would pass over a missing response in silence. */
function checkResponses(where: string, rows: Row[]): void {
  const bare = rows.findIndex((row) => row.response === undefined)
  if (bare < 0) return
  const cure = 'Add one, map its column with "columns", or pass an "app" that answers.'
  if (!rows.every((row) => row.response === undefined && row.retrieved_context)) {
    throw new UsageError(
      `${where}: row ${bare + 1} ("${excerpt((rows[bare] as Row).request, 40)}") has no "response". ${cure}`,
    )
  }
  warn(
    `${where}: no row has a "response", so only retrieval is judged. ${cure} If that is intended, list its judges in "metrics".`,
  )
}

/** An eval set's rows, and what its summary says of how they were read. `byDefault` is true with no `metrics`. */
export function readEvalRows(
  where: string,
  { data, columns, app }: SetOptions & { app?: unknown },
  _judges: readonly Definition[],
  byDefault: boolean,
): { rows: Row[]; reading?: Reading } {
  const rows = readRows(data, { columns, where: `${where}: data` })
  if (!app && byDefault) checkResponses(where, rows)
  if (rows[0]?.expected !== undefined && !rows.some((row) => hasInput(row, 'expected_response'))) {
    warn(
      `${where}: no built-in judge reads the column "expected". If it holds the right answers, say columns: { expected_response: "expected" }.`,
    )
  }
  return { rows }
}
