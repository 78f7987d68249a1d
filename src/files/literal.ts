import { setField } from '../rows/values.ts'
import type { Layout } from './entries.ts'
import { exceed, LIMITS } from './limits.ts'
import { Scanner } from './scanner.ts'

const NUMBER = /[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?/y
const WORD = /-?[A-Za-z_][\w.]*/y
const BARE_KEY = /[\w$-]+/y
const KEYWORD = /\w+=/y
const PYTHON_OBJECT = /<[\w.]+[^<>\n]{0,200}>/y
const CONSTANTS = new Map<string, unknown>([
  ['true', true],
  ['True', true],
  ['np.True_', true],
  ['false', false],
  ['False', false],
  ['np.False_', false],
  ['null', null],
  ['None', null],
  ['NaN', null],
  ['nan', null],
  ['NaT', null],
  ['Infinity', Infinity],
  ['inf', Infinity],
  ['-Infinity', -Infinity],
  ['-inf', -Infinity],
])
/** Calls that only wrap a value in a type: `array([...], dtype=object)`, `np.str_('a')`. */
const WRAPPER = /^(?:array|list|Decimal|UUID|Timestamp|(?:np|numpy)\.\w+)$/

/**
 * Reads JSON and what Python prints: single quotes, `None`, `NaN`, tuples, numpy's lists without commas, and objects
 * such as `Document(page_content='…')`. It only builds data. Bad syntax is a `SyntaxError`.
 */
export class LiteralReader extends Scanner {
  /** How deep the rows lie in the next value: 0 in JSON Lines, 2 in `{ "data": [row] }`. The limits count from there. */
  rowDepth = 0
  private readonly where: string
  private readonly layout: Layout | undefined

  /** With a `layout` to fill, the text is a whole file. Without one, it is a cell. */
  constructor(text: string, where: string, layout?: Layout) {
    super(text, layout !== undefined)
    this.where = where
    this.layout = layout
  }

  /** The next value. */
  value(depth = 0): unknown {
    const next = this.peek()
    if (next === '"' || next === "'") return this.quoted()
    if (next === '{') return this.object(depth)
    if (next === '[' || (next === '(' && !this.isFile)) return this.list(depth, next === '[' ? ']' : ')')
    const digits = this.match(NUMBER)
    if (digits === undefined) return this.named(depth)
    // As a number, `007` or a 64-bit id would come back with other digits.
    const number = Number(digits)
    return /^[-+]?0\d/.test(digits) || (/^-?\d+$/.test(digits) && !Number.isSafeInteger(number)) ? digits : number
  }

  private named(depth: number): unknown {
    const start = this.position
    const word = this.match(WORD)
    if (word !== undefined && CONSTANTS.has(word)) return CONSTANTS.get(word)
    if (!this.isFile) {
      const next = this.text[this.position]
      if (word === 'u' && (next === "'" || next === '"')) return this.quoted()
      if (word !== undefined && next === '(') return this.call(word, start, depth)
      const printed = word === undefined && this.match(PYTHON_OBJECT)
      if (printed) return printed === '<NA>' ? null : printed
    }
    this.position = start
    return this.expected('a value')
  }

  /** Reads the items between an opening bracket, which is next, and `close`. */
  private items(container: object, depth: number, close: string, readItem: () => void): void {
    const { position: start, line } = this
    if (depth >= LIMITS.depth + this.rowDepth) exceed('depth', this.place(line))
    if (depth <= this.rowDepth) this.layout?.lines.set(container, line)
    this.position++
    for (let size = 1; !this.take(close); size++) {
      readItem()
      if (depth >= this.rowDepth && this.position - start > LIMITS.rowBytes) exceed('rowBytes', this.place(line))
      if (depth < this.rowDepth && size > LIMITS.rows + 1) exceed('rows', this.where)
      const end = this.position
      if (this.take(',') || this.peek() === close) continue
      const isNumpy = !this.isFile && close === ']' && this.position > end && this.peek() !== ''
      if (!isNumpy) this.expected(`a comma or ${close}`)
    }
  }

  private list(depth: number, close: string): unknown[] {
    const list: unknown[] = []
    this.items(list, depth, close, () => list.push(this.value(depth + 1)))
    // A list that grew by `push` keeps spare room, which a whole file of short lists would multiply.
    return depth > this.rowDepth ? list.slice() : list
  }

  private object(depth: number): Record<string, unknown> {
    const record: Record<string, unknown> = {}
    const keys: string[] | undefined = depth < this.rowDepth ? [] : undefined
    this.items(record, depth, '}', () => {
      const next = this.peek()
      const key =
        next === '"' || next === "'" ? this.quoted() : (this.match(BARE_KEY) ?? this.expected('a name in quotes'))
      if (!this.take(':')) this.expected('a colon')
      if (Object.hasOwn(record, key)) throw new SyntaxError(`the name "${key}" appears twice in one object`)
      keys?.push(key)
      setField(record, key, this.value(depth + 1))
    })
    if (keys?.some((key) => /^\d/.test(key))) this.layout?.keys.set(record, keys)
    return record
  }

  /** A printed object gives its named fields. Any other call, such as a date, stays the text that it is. */
  private call(name: string, start: number, depth: number): unknown {
    const fields: Record<string, unknown> = {}
    const unnamed: unknown[] = []
    this.items(fields, depth, ')', () => {
      const keyword = this.match(KEYWORD)?.slice(0, -1)
      if (keyword === undefined) unnamed.push(this.value(depth + 1))
      else if (!(/^(?:dtype|tzinfo)$/.test(keyword) && this.match(/[\w.]+(?=[,)])/y))) {
        setField(fields, keyword, this.value(depth + 1))
      }
    })
    if (WRAPPER.test(name) && unnamed.length === 1) return unnamed[0]
    if (unnamed.length > 0 || Object.keys(fields).length === 0) return this.text.slice(start, this.position)
    // LangChain's messages carry their role in their class.
    const role = /^(Human|AI|System|Tool)Message$/.exec(name)?.[1]
    return role ? { role: role.toLowerCase(), ...fields } : fields
  }

  private place(line: number): string {
    return this.isFile ? `${this.where}, line ${line}` : this.where
  }
}

/** Whether a reader stopped at bad syntax, and not at a limit. */
export function isSyntaxError(thrown: unknown): boolean {
  return (thrown as Error).name === 'SyntaxError'
}

/** The JSON or Python literal that a cell starts with, and the text after it. */
export function parseLiteral(text: string, where: string): { value: unknown; rest: string } {
  const reader = new LiteralReader(text, where)
  return { value: reader.value(), rest: text.slice(reader.position).trim() }
}
