import type { Parsed } from './entries.ts'
import { exceed, LIMITS } from './limits.ts'
import { Builder } from './yaml-values.ts'

/** Characters that are parsed at once. The parser's tree takes about a hundred times the memory of its text. */
const BATCH = 50_000
/** Comments and markers, then a key whose value is a list or a map on the lines below. */
const KEY_OF_BLOCK =
  /^(?:(?: *#.*|---| *)\n)* *(\w[\w /.-]*|"[^"\\\n]*"|'[^'\n]*'):(?: +#.*| *)\n(?=(?:(?: *#.*| *)\n)* *(?:-\s|[\w"' /.-]+:\s))/

/** A run of whole lines: its offsets in the file, and the number of its first line. */
interface Block {
  start: number
  end: number
  line: number
}

/** Splits a block before each line that `opens` a part. */
function split(text: string, block: Block, opens: (content: string) => boolean, path: string): Block[] {
  const parts = [{ ...block }]
  for (let offset = block.start, line = block.line; offset < block.end; line++) {
    const end = text.indexOf('\n', offset) + 1 || text.length
    if (opens(text.slice(offset, end))) {
      ;(parts.at(-1) as Block).end = offset
      if (parts.push({ start: offset, end: block.end, line }) > LIMITS.rows + 2) exceed('rows', path)
    }
    offset = end
  }
  return parts
}

/** The items of a block list, or the keys of a block map. What stands before the first stays with it. */
function entriesIn(text: string, block: Block, path: string): Block[] {
  let first: { indent: number; isItem: boolean } | undefined
  const opens = (content: string): boolean => {
    const indent = content.search(/[^ ]/)
    if (/^\s*(?:[#\]}]|$)|^(?:---|\.\.\.|%)/.test(content)) return false
    const isItem = /^ *-\s/.test(content)
    const isNext = first?.indent === indent && first.isItem === isItem
    first ??= { indent: /^ *[[{]/.test(content) ? -1 : indent, isItem }
    return isNext
  }
  return split(text, block, opens, path)
}

/** Joins neighbours into blocks of about one batch. A larger part stays by itself. */
function batched(parts: Block[]): Block[] {
  const batches: Block[] = []
  for (const part of parts) {
    const last = batches.at(-1)
    if (last && part.end - last.start <= BATCH) last.end = part.end
    else batches.push(part)
  }
  return batches
}

/** Parses one large document a batch at a time, so that memory follows the data and not the parser's tree. */
function readBlock(text: string, block: Block, builder: Builder, depth: number): unknown {
  const where = `${builder.path}, line ${block.line}`
  const source = text.slice(block.start, block.end)
  const parts = source.length > BATCH && depth < 4 ? batched(entriesIn(text, block, builder.path)) : [block]
  if (parts.length > 1)
    return builder.join(
      parts.map((part) => readBlock(text, part, builder, depth + 1)),
      where,
    )

  const [head, key] = (source.length > BATCH && depth < 4 && KEY_OF_BLOCK.exec(source.slice(0, BATCH))) || []
  if (head && key) {
    const body = { start: block.start + head.length, end: block.end, line: block.line + head.split('\n').length - 1 }
    return { [key.replace(/^(["'])(.*)\1$/, '$2')]: readBlock(text, body, builder, depth + 1) }
  }
  if (source.length > LIMITS.rowBytes) exceed('rowBytes', `${where} (a list in [brackets] counts as one row)`)
  return builder.documents(source, block.line)[0] ?? null
}

/** Parses YAML. What looks like a number, a date or a boolean keeps the text that was written. */
export function parseYaml(written: string, path: string): Parsed {
  const text = written.replace(/\r{1,2}\n|\r/g, '\n')
  const builder = new Builder(path)
  const whole = { start: 0, end: text.length, line: 1 }
  const documents = split(text, whole, (content) => /^---\s/.test(content), path)
  const values = batched(documents).flatMap((block) =>
    block.end - block.start > BATCH
      ? [readBlock(text, block, builder, 0)]
      : builder.documents(text.slice(block.start, block.end), block.line),
  )
  return { ...builder.layout, values: values.filter((value) => value !== null) }
}
