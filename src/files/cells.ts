import { ATTACHMENT_COLUMNS, isAttachmentList } from '../rows/attachments.ts'
import { type Field, isConversationColumn, isPerChunkColumn } from '../rows/columns.ts'
import { SCRIPT_COLUMN, scriptOf } from '../rows/script.ts'
import { isConversation, isMessage, messagesIn } from '../shapes/messages/messages.ts'
import { messageOf, UsageError } from '../support/errors.ts'
import { type Fields, isRecord } from '../support/record.ts'
import { excerpt } from '../support/text.ts'
import { warn } from '../support/warn.ts'
import { isSyntaxError, parseLiteral } from './literal.ts'

/** Facts about a whole file that affect how its cells are read. */
interface CellContext {
  /** The file's name, for warnings. */
  source: string
  /** CSV and TSV have only text, so an empty cell stands for a missing value. */
  isDelimited: boolean
  /** In our own results, a request or a response is always text. */
  isResults: boolean
  /** The request and the response come from MLflow's `inputs` and `outputs`, which hold objects. */
  isMlflow: boolean
  /** Whether any row has a response. If none has, the column waits for an app to fill it. */
  hasResponses: boolean
  /** How this file spells a missing value. */
  missing: ReadonlySet<unknown>
  /** The columns that judges' prompts name. They stay text, whatever field they look like. */
  variables?: readonly string[]
}

/** The fields whose cells may spell a list. */
export const LIST_FIELDS: Field[] = [
  'retrieved_context',
  'expected_facts',
  'expected_retrieved_context',
  'guidelines',
  'history',
]
const MISSING = /^(?:NaN|nan|<NA>|null|NULL)$/
const OPENS_LIST = /^\[\s*(?:['"“‘]|\{\s*['"“‘\w]|\w+\(\w+=)/
/** Rarer spellings: empty, a tuple, numpy's, nested, or with a missing first item. */
const OTHER_LIST = /^(?:\[\s*\]$|\(\s*['"{].*,|\[?(?:array|np\.\w+)\(|\[\s*(?:[[(]\s*['"{A-Z]|u['"]|\w+[,\s]+['"{]))/s
const OPENS_OBJECT = /^\{\s*['"“‘]/
const DOCUMENT_KEYS = ['content', 'page_content', 'pageContent', 'doc_uri', 'sentences']

/** `NaN` or `null` may be a real answer. It is a missing value only in a file that also writes it for a list. */
export function missingSpellings(records: readonly Fields[], listColumns: readonly string[]): Set<unknown> {
  const spellings = new Set<unknown>()
  for (const record of records) {
    for (const name of listColumns) {
      const cell = record[name]
      if (typeof cell === 'string' && MISSING.test(cell)) spellings.add(cell)
    }
  }
  return spellings
}

/**
 * The value that a cell spells, or `undefined` where it is only text. A cell that `mustParse` and does not is an
 * error, since a list that was cut short or mistyped must not be graded as one text.
 */
function literalIn(text: string, mustParse: boolean, what: string): unknown {
  if (!mustParse && !(/^(?:[[{(]|\w+\()/.test(text) && /[\]})]$/.test(text))) return undefined
  try {
    const { value, rest } = parseLiteral(text, what)
    if (!rest) return value
    // `["sic"] she wrote` starts with a whole list, and is still a sentence.
    if (!mustParse || /^\[(?:"[^"]*"|'[^']*')\][:,.]? +[^\s[]/.test(text)) return undefined
    throw new SyntaxError(`\`${excerpt(rest, 30)}\` follows its end`)
  } catch (thrown) {
    if (!isSyntaxError(thrown)) throw thrown
    if (!mustParse) return undefined
    throw new UsageError(
      `${what} starts like a list or an object, but ${messageOf(thrown)}. Write it as JSON with straight quotes, such as ["one", "two"], or ["…"] for one text. If it was cut short, export the set as JSON Lines.`,
    )
  }
}

/** The list or object that a cell spells, or `undefined` where it is only text. */
export function spelledValue(cell: string): unknown {
  const text = cell.trim()
  const value =
    OPENS_LIST.test(text) || OPENS_OBJECT.test(text) || OTHER_LIST.test(text)
      ? literalIn(text, false, 'A cell')
      : undefined
  return typeof value === 'object' && value !== null ? value : undefined
}

/** A column such as `conversation` is a field only where it spells that field's form. Else it stays the user's text. */
function readIfField(cell: string, name: string, hasRequest: boolean): unknown {
  if (!/^\s*[[{]/.test(cell)) return cell
  if (ATTACHMENT_COLUMNS.includes(name)) return [spelledValue(cell)].find(isAttachmentList) ?? cell
  const isTranscript = name === 'conversation' || (!hasRequest && isConversationColumn(name))
  if (!isTranscript && !['assistant_messages', 'follow_ups', SCRIPT_COLUMN].includes(name)) return cell
  const value = spelledValue(cell)
  if (name === SCRIPT_COLUMN) return scriptOf({ [name]: value }) ?? cell
  const isTexts = Array.isArray(value) && value.every((item) => typeof item === 'string')
  return (isTranscript ? messagesIn(value) : isTexts) ? value : cell
}

function readList(cell: string, name: string, what: string): unknown {
  const text = cell.trim()
  if (name === 'retrieved_context' && text === 'None') return undefined
  if (name === 'guidelines' && OPENS_OBJECT.test(text)) return literalIn(text, true, what) ?? cell
  const isList = OPENS_LIST.test(text)
  const value = literalIn(text, isList, what)
  // A context may itself be a JSON document.
  if (isRecord(value)) return name.endsWith('context') && DOCUMENT_KEYS.some((key) => key in value) ? value : cell
  if (!Array.isArray(value)) return cell
  // `[1]` is a citation, and `(2024)` a date. Only facts and document ids come as lists of numbers.
  const isNumbers = /^(?:expected|acceptable)_/.test(name) && /^\[\s*-?\d/.test(text)
  return isList || isNumbers || OTHER_LIST.test(text) ? value : cell
}

function readPerChunk(cell: string, name: string, what: string): unknown[] {
  const text = cell.trim()
  const value = literalIn(text, OPENS_LIST.test(text), what)
  if (Array.isArray(value)) return value
  // Ratings are single words, so a typed `yes, no` has one reading.
  return name.endsWith('/ratings')
    ? text
        .replace(/^\[|\]$/g, '')
        .trim()
        .split(/[,;|\n]/)
        .map((word) => word.trim())
    : [cell]
}

function isChat(value: unknown): boolean {
  if (!isRecord(value)) return isConversation(value)
  const choice: unknown = Array.isArray(value.choices) ? value.choices[0] : undefined
  return isConversation(value.messages) || (isRecord(choice) && isRecord(choice.message)) || isMessage(value)
}

/** A request or a response may be JSON that is meant as text, so only a form that we know is unpacked. */
function readTurn(cell: string, name: string, isMlflow: boolean, what: string): unknown {
  const text = cell.trim()
  const value = literalIn(text, name === 'request' && /^\{\s*(['"])messages\1\s*:\s*\[\s*\{/.test(text), what)
  if (isChat(value)) return value
  if (!isRecord(value)) return cell
  const isPython = /^\{\s*'/.test(text)
  if (name === 'request') return isMlflow || isPython || typeof value.query === 'string' ? value : cell
  return isMlflow || (isPython && ('content' in value || 'response' in value)) ? value : cell
}

function readCell(cell: string, name: string, fields: Fields, context: CellContext, where: string): unknown {
  const what = `${where}: "${name}"`
  const isEmpty = context.missing.has(cell) || (context.isDelimited && !cell.trim())
  if (name === 'request' || name === 'response') {
    if (name === 'response' && isEmpty) return context.hasResponses ? cell.replace(/\S+/, '') : undefined
    return context.isResults ? cell : readTurn(cell, name, context.isMlflow, what)
  }
  if (isEmpty) return undefined
  if (LIST_FIELDS.includes(name as Field)) return cell.trim() ? readList(cell, name, what) : undefined
  if (isPerChunkColumn(name)) return cell.trim() ? readPerChunk(cell, name, what) : undefined
  if (name === 'expectations') return literalIn(cell.trim(), OPENS_OBJECT.test(cell.trim()), what) ?? cell
  if (name === 'expected_response' && context.isDelimited && !context.isResults && MISSING.test(cell)) {
    warn(`${context.source}: "${cell}" is read as an expected response. If it means no value, leave the cell empty.`)
  }
  if (context.variables?.includes(name)) return cell
  return name === 'acceptable_responses' ? readList(cell, name, what) : readIfField(cell, name, Boolean(fields.request))
}

/** Replaces the texts in a file's record, which has the row's names, with the lists and objects that they spell. */
export function readCells(fields: Fields, context: CellContext, where: string): void {
  for (const name of Object.keys(fields)) {
    const cell = fields[name]
    const value = typeof cell === 'string' ? readCell(cell, name, fields, context, where) : cell
    if (value === undefined) delete fields[name]
    else if (value !== cell) fields[name] = value
  }
  // Where the app threw, there was no response, not an empty one.
  if (context.isDelimited && context.isResults && fields.model_error_message && !fields.response) delete fields.response
  const uris = fields.expected_retrieved_context
  if (typeof uris === 'string' && /[,;|] |\.\w{2,4}[,;|]\w|^\[/.test(uris)) {
    warn(
      `${context.source}: a cell of "expected_retrieved_context" is read as one URI. To list several, put each on its own line, or write ["a.md", "b.md"].`,
    )
  }
}
