import type { SchemaTree } from 'hyparquet'
import { kindOf, setField } from '../../rows/values.ts'
import { CELL_BYTES, exceed, LIMITS } from '../limits.ts'
import { hyparquet } from './pages.ts'
import { binary, type Convert, converterOf, integer } from './types.ts'

type Fields = Record<string, unknown>
type Read = (value: unknown) => unknown

/** The file's name, and the counter of what it unpacks to. */
interface Context {
  path: string
  countBytes(bytes: number): void
}

/** A value as JSON would have it, made of this realm's lists and objects. A dictionary's text counts at each use. */
function plain(value: unknown, context: Context, depth = 0): unknown {
  if (depth > LIMITS.depth) exceed('depth', context.path)
  context.countBytes(typeof value === 'string' ? value.length : CELL_BYTES)
  if (typeof value === 'bigint') return integer(value)
  if (typeof value !== 'object' || value === null) return value ?? null
  if (ArrayBuffer.isView(value)) return plain(binary(value as Uint8Array), context)
  if (kindOf(value) === 'Date') return (value as Date).toJSON()
  const inner = (item: unknown): unknown => plain(item, context, depth + 1)
  if (Array.isArray(value)) return Array.from(value, inner)
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]))
}

const listOf =
  (read: Read): Read =>
  (items) =>
    Array.from(items as unknown[], read)

/** Every row has every field of a struct, so a null there stands for a field that the row does not have. */
function structReader({ children }: SchemaTree, context: Context): Read {
  const fields = children.map((child) => [child.element.name, readerOf(child, context)] as const)
  return (struct) => {
    const record: Fields = {}
    for (const [name, read] of fields) {
      const value = read((struct as Fields)[name])
      if (value !== null) setField(record, name, value)
    }
    return record
  }
}

function mapReader(pairs: SchemaTree, context: Context): Read {
  const [key = '', value = ''] = pairs.children.map(({ element }) => element.name)
  const readPairs = readerOf(pairs, context)
  const textOf = (name: unknown): string => (typeof name === 'string' ? name : JSON.stringify(name))
  return (map) => {
    const list = readPairs((map as Fields)[pairs.element.name]) as Fields[]
    return Object.fromEntries(list.map((pair) => [textOf(pair[key]), pair[value] ?? null]))
  }
}

/** Reads one value of a node. The marks of the types that are converted here are taken off, for the library to skip. */
function itemReader(node: SchemaTree, context: Context): Read {
  const { element, children } = node
  const [child] = children
  const kind = element.logical_type?.type ?? element.converted_type
  const unmark = (): void => {
    element.converted_type = element.logical_type = undefined
  }
  if (!child || kind === 'VARIANT') {
    const convert: Convert | undefined = converterOf(element)
    if (!convert) return (value) => plain(value, context)
    // The library takes an unmarked INT96 for a timestamp, and leaves a marked one as it is.
    unmark()
    if (element.type === 'INT96') element.converted_type = 'INT_64'
    return (value) => plain(convert(value as never), context)
  }
  if (kind === 'MAP' || (kind === 'MAP_KEY_VALUE' && element.repetition_type !== 'REPEATED')) {
    unmark()
    return mapReader(child, context)
  }
  if (kind !== 'LIST') return structReader(node, context)
  element.converted_type = 'LIST'
  if (hyparquet().isListLike(node)) {
    return child.children[0] ? listOf(readerOf(child.children[0], context)) : readerOf(child, context)
  }
  // In old files, the repeated group is itself the item.
  const readItems = readerOf(child, context)
  return (list) => readItems((list as Fields)[child.element.name])
}

/** What converts a column's values. It changes the schema, so it must be made before the column is read. */
export function readerOf(node: SchemaTree, context: Context): Read {
  if (node.path.length > 3 * LIMITS.depth) exceed('depth', context.path)
  const readItem = itemReader(node, context)
  const read = node.element.repetition_type === 'REPEATED' ? listOf(readItem) : readItem
  return (value) => (value === null || value === undefined ? null : read(value))
}
