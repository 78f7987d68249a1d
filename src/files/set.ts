import { claimOf, type Field, fold, nearMiss, RANK } from '../rows/columns.ts'
import { checkChosenColumns, isOtherContext, listNames, type Naming, nameColumns, rename } from '../rows/naming.ts'
import type { Row } from '../rows/row.ts'
import { isBlank, scalarText } from '../rows/values.ts'
import { liftNested } from '../shapes/mlflow.ts'
import { buildRow, checkRecord, isNormal, originOf, renumber } from '../shapes/normalize.ts'
import { isRecord } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import { LIST_FIELDS, missingSpellings, readCells } from './cells.ts'
import { checkRowSize, exceed, LIMITS } from './limits.ts'
import { selectSet } from './results.ts'
import type { Entry, Source } from './table.ts'

type Fields = Record<string, unknown>

interface SetOptions extends Source {
  set?: string
  examples?: boolean
  /** Where the records come from. Text in a file may spell a list; text in code is always text. */
  from: 'code' | 'delimited' | 'structured'
}

function isEmptyRecord(record: unknown): boolean {
  return record === null || (isRecord(record) && Object.values(record).every(isBlank))
}

function layoutsOf(records: readonly Fields[]): string[][] {
  const layouts = new Map<string, string[]>()
  for (const record of records) {
    const names = Object.keys(record)
    layouts.set(names.join('\0'), names)
  }
  return [...layouts.values()]
}

/** A column named `id` may be a customer's or a conversation's. It is the row's only where it tells the rows apart. */
function identifies(records: readonly Fields[], name: string): boolean {
  const ids = records.filter((record) => !isBlank(record[name])).map((record) => scalarText(record[name])?.trim())
  return !ids.includes(undefined) && new Set(ids).size === ids.length
}

function nameSet(records: readonly Fields[], isResults: boolean, { where, columns, examples }: SetOptions): Naming {
  // Results and loaded rows have been named once. What was a column of the user's own then still is one.
  const isNamed = isResults || records.every(isNormal)
  const layouts = layoutsOf(records)
  const isOwn = (name: string): boolean =>
    fold(name) === 'id' ? !identifies(records, name) : records.some((record) => isOtherContext(record, name))
  const own = new Set(
    [...new Set(layouts.flat())].filter((name) => claimOf(name)?.rank === RANK.lastResort && isOwn(name)),
  )
  const naming = nameColumns(layouts, { where, columns, own: (name) => isNamed || own.has(name) })
  checkChosenColumns(naming, { where, columns })
  if (examples || isResults || [...naming.values()].includes('request') || naming.size === 0) return naming

  const names = [...naming.keys()]
  const unknown = names.filter(
    (name) => naming.get(name) === name.trim() && name !== 'response' && name !== 'request_id',
  )
  const likely = names.find((name) => nearMiss(name) === 'request') ?? unknown[0] ?? 'Question'
  throw new UsageError(
    `${where} has no "request" column, only ${listNames(names)}. Name one "request", or say which it is with columns: { request: ${listNames([likely])} }.`,
  )
}

/** Refuses two equal ids from the user, and numbers the default ids of a request that repeats. */
function separateIds(rows: readonly Row[], entries: readonly Entry[], where: string, mayRepeat: boolean): void {
  const taken = new Map<string, number>()
  const unplaced: Row[] = []
  for (const [index, row] of rows.entries()) {
    const first = taken.get(row.request_id)
    if (first === undefined) taken.set(row.request_id, index)
    else if (!originOf(row).idGiven) unplaced.push(row)
    else if (!mayRepeat) {
      throw new UsageError(
        `${where}, ${entries[index]?.place}: "request_id" is "${row.request_id}", as on ${entries[first]?.place}. Give each row its own id, or leave the ids out.`,
      )
    }
  }
  const repeats = new Map<string, number>()
  for (const row of unplaced) {
    const base = row.request_id.replace(/-\d+$/, '')
    let number = (repeats.get(base) ?? 1) + 1
    while (taken.has(`${base}-${number}`)) number++
    repeats.set(base, number)
    renumber(row, `${base}-${number}`)
  }
}

/** Turns a set's records into rows, and checks what only the whole set shows. */
export function toRows(all: Entry[], options: SetOptions): Row[] {
  const { where: source, from, examples = false } = options
  const filled = from === 'code' ? all : all.filter(({ record }) => !isEmptyRecord(record))
  if (filled.length > LIMITS.rows) exceed('rows', source)
  const { entries, isResults, isAssertions } = selectSet(filled, options)
  if (entries.length === 0) {
    if (examples) return []
    throw new UsageError(
      `${source} has no rows, and an empty set would pass with nothing judged. Add at least one row.`,
    )
  }
  const records = entries.map(({ record, place }) => {
    checkRecord(record, `${source}, ${place}`)
    checkRowSize(record, `${source}, ${place}`)
    return record
  })

  const naming = nameSet(records, isResults, options)
  const namesOf = (field: Field): string[] => [...naming.keys()].filter((name) => naming.get(name) === field)
  const fromOutputs = namesOf('response').some((name) => fold(name) === 'outputs')
  const isMlflow = fromOutputs || namesOf('request').some((name) => fold(name) === 'inputs')
  const missing = missingSpellings(from === 'code' || isResults ? [] : records, LIST_FIELDS.flatMap(namesOf))
  const isFilled = (cell: unknown): boolean => !isBlank(cell) && !missing.has(cell)
  const hasResponses = namesOf('response').some((name) => records.some((record) => isFilled(record[name])))
  const cells = { source, isDelimited: from === 'delimited', isResults, isMlflow, hasResponses, missing }

  const rows = records.map((record, index) => {
    const where = `${source}, ${entries[index]?.place}`
    const fields = rename(record, naming)
    if (from !== 'code') readCells(fields, cells, where)
    const row = buildRow(liftNested(fields, { fromOutputs, source, where }), record, where)
    if (row.request.trim() || examples || isAssertions) return row
    throw new UsageError(`${where} has no "request". Fill it in, or remove the row.`)
  })
  separateIds(rows, entries, source, examples || isAssertions)
  return rows
}
