import { excerpt } from '../support/text.ts'

const ESCAPE = /\\(?:u([\da-fA-F]{4})|x([\da-fA-F]{2})|U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|([nrtbf"'/\\]))/g
const ESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' }
const COMMENT = /(?:\/\/|#).*|\/\*[\s\S]*?\*\//y

/** JSON's and Python's escapes. An unknown one keeps its backslash, as in Python. */
function unescapeText(body: string): string {
  return body.replace(ESCAPE, (_, short?: string, byte?: string, long?: string, letter = '') => {
    const code = short ?? byte ?? long
    return code ? String.fromCodePoint(Number.parseInt(code, 16)) : (ESCAPED[letter] ?? letter)
  })
}

/** Reads the tokens of JSON and of Python literals, and counts lines. */
export class Scanner {
  position = 0
  line = 1
  readonly text: string
  /** A file may hold comments. A cell may hold line breaks inside its quotes. */
  readonly isFile: boolean

  constructor(text: string, isFile: boolean) {
    this.text = text
    this.isFile = isFile
  }

  /** Skips white space, and gives the next character; `''` at the end. */
  peek(): string {
    for (;;) {
      const next = this.text.charAt(this.position)
      if (next === '\n' || (next === '\r' && this.text[this.position + 1] !== '\n')) this.line++
      else if (this.isFile && (next === '/' || next === '#')) {
        const comment = this.match(COMMENT)
        if (comment === undefined) return next
        this.line += comment.split('\n').length - 1
        continue
      } else if (next !== ' ' && ((next > ' ' && next < '\x7f') || !/\s/.test(next))) return next
      this.position++
    }
  }

  /** Steps over `character` if it comes next. */
  take(character: string): boolean {
    if (this.peek() !== character) return false
    this.position++
    return true
  }

  /** Steps over what a sticky pattern matches here. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position
    const found = pattern.exec(this.text)?.[0]
    this.position += found?.length ?? 0
    return found
  }

  /** The text between the quote that is next and its closing quote. */
  quoted(): string {
    const { text, position } = this
    const quote = text.charAt(position)
    let end = text.indexOf(quote, position + 1)
    while (end >= 0 && this.isEscaped(end)) end = text.indexOf(quote, end + 1)
    const body = text.slice(position + 1, end)
    if (end < 0 || (this.isFile && body.includes('\n'))) {
      throw new SyntaxError(`the text ${this.ahead()} has no closing quote${this.isFile ? ' on its line' : ''}`)
    }
    this.position = end + 1
    return body.includes('\\') ? unescapeText(body) : body
  }

  /** Throws the error for anything but `wanted` coming next. */
  expected(wanted: string): never {
    throw new SyntaxError(
      this.peek() ? `${wanted} should come before ${this.ahead()}` : `it ends where ${wanted} should come`,
    )
  }

  private isEscaped(index: number): boolean {
    let start = index
    while (this.text[start - 1] === '\\') start--
    return (index - start) % 2 === 1
  }

  private ahead(): string {
    return `\`${excerpt(this.text.slice(this.position, this.position + 40).split(/[\r\n]/)[0] ?? '', 30)}\``
  }
}
