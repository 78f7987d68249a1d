import type AdmZip from 'adm-zip'
import type * as Saxes from 'saxes'
import { UsageError } from '../../support/errors.ts'
import { load } from '../../support/host.ts'
import { byteCounter, exceed, LIMITS } from '../limits.ts'

/** An element's attributes, by their names as written. */
export type Attributes = Record<string, string | undefined>

/** What to do with each element of an XML part. Names come without their prefix. */
export interface Visitor {
  open?(name: string, attributes: Attributes, parent: string | undefined): void
  /** `text` is that of an element with no children. */
  close?(name: string, text: string, parent: string | undefined): void
  /** Whether the rest of the part can be left unread. */
  isDone?(): boolean
}

/** The zip archive that a workbook is. */
export interface Archive {
  has(name: string): boolean
  /** Parses one XML part, without building its tree. */
  visit(name: string, visitor: Visitor): void
}

const CHUNK_BYTES = 64 * 1024
/** XML spells a character in up to six bytes. */
const LONGEST_TEXT = 6 * LIMITS.rowBytes

function parse(bytes: Buffer, visitor: Visitor, path: string): void {
  const parser = new (load<typeof Saxes>('saxes').SaxesParser)({ position: false })
  const open: string[] = []
  let text = ''
  let sinceTag = 0
  const add = (more: string): void => {
    text += more
  }
  parser.on('text', add)
  parser.on('cdata', add)
  parser.on('opentag', (tag) => {
    const name = tag.name.slice(tag.name.indexOf(':') + 1)
    visitor.open?.(name, tag.attributes as Attributes, open.at(-1))
    if (open.push(name) > LIMITS.depth) throw new Error('its XML is nested too deeply')
    text = ''
  })
  parser.on('closetag', () => {
    const name = open.pop() ?? ''
    sinceTag = 0
    visitor.close?.(name, text, open.at(-1))
    text = ''
  })
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8'
  const decoder = new (load<typeof import('node:util')>('node:util').TextDecoder)(encoding, { fatal: true })
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    parser.write(decoder.decode(bytes.subarray(start, start + CHUNK_BYTES), { stream: true }))
    if (visitor.isDone?.()) return
    sinceTag += CHUNK_BYTES
    if (sinceTag > LONGEST_TEXT) exceed('rowBytes', path)
  }
  parser.close()
}

/** Opens an archive. A part is unpacked only when it is visited, and never beyond the size that it claims. */
export function openArchive(bytes: Buffer, path: string): Archive {
  const zip = new (load<typeof AdmZip>('adm-zip'))(bytes)
  // Part names ignore letter case, and some writers on Windows part them with backslashes.
  const keyOf = (name: string): string => name.toLowerCase().replaceAll('\\', '/').replace(/^\//, '')
  const entries = new Map(zip.getEntries().map((entry) => [keyOf(entry.entryName), entry]))
  const unpacked = new Map<object, Buffer>()
  const countBytes = byteCounter(path)
  return {
    has: (name) => entries.has(keyOf(name)),
    visit(name, visitor) {
      const entry = entries.get(keyOf(name))
      if (!entry) throw new Error(`it lacks ${name}`)
      if (entry.header.encrypted) throw new UsageError(`${path} is encrypted. Save it as .xlsx with no password.`)
      if (!unpacked.has(entry)) {
        countBytes(Math.max(entry.header.size, entry.header.compressedSize))
        unpacked.set(entry, entry.getData())
      }
      parse(unpacked.get(entry) as Buffer, visitor, path)
    },
  }
}
