import { posix } from 'node:path'
import { UsageError } from '../../support/errors.ts'
import type { Archive, Attributes } from './archive.ts'
import { BUILT_IN_FORMATS } from './shown.ts'

/** A sheet as the workbook lists it. */
export interface Tab {
  name: string
  /** Its part in the archive. */
  part: string
  isHidden: boolean
}

/** What a workbook's sheets share. */
export interface Book {
  archive: Archive
  tabs: Tab[]
  strings: string[]
  /** The number format of each cell style. */
  formats: string[]
  /** Dates count from 1904, as in old Excel for Mac. */
  is1904: boolean
  /** The writer did not compute its formulas, and asks Excel to. */
  isUncomputed: boolean
}

const SAVE = 'Save it as .xlsx or CSV, and load that.'
/** Other zip archives, by a part that they have. */
const OTHER_ARCHIVES = [
  ['content.xml', `an OpenDocument file (.ods). ${SAVE}`],
  ['xl/workbook.bin', `a binary Excel workbook (.xlsb). ${SAVE}`],
  ['Index/Document.iwa', 'a Numbers document. Export it to Excel or CSV, and load that.'],
  ['word/document.xml', 'a Word document. Copy its table into a workbook, and load that.'],
] as const

/** An attribute of XML's boolean type. */
export const isTrue = (value: string | undefined): boolean => value === '1' || value === 'true'

/** Text with Excel's escapes, such as `_x000D_`, undone. */
export function unescaped(text: string): string {
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
}

/** Whether an element is a piece of a cell's text. The `t` of a phonetic guide is not. */
export const isTextRun = (name: string, parent: string | undefined): boolean => name === 't' && parent !== 'rPh'

/** The parts that a part refers to, by the id of each reference. */
function linksOf(archive: Archive, part: string): Map<string | undefined, { type: string; part: string }> {
  const links: ReturnType<typeof linksOf> = new Map()
  const list = posix.join(posix.dirname(part), '_rels', `${posix.basename(part)}.rels`)
  if (!archive.has(list)) return links
  archive.visit(list, {
    open(name, { Id, Type = '', Target = '' }) {
      if (name !== 'Relationship') return
      links.set(Id, { type: posix.basename(Type), part: posix.resolve('/', posix.dirname(part), Target) })
    },
  })
  return links
}

function readStrings(archive: Archive, part: string): string[] {
  const strings: string[] = []
  let runs = ''
  archive.visit(part, {
    close(name, text, parent) {
      if (isTextRun(name, parent)) runs += unescaped(text)
      if (name !== 'si') return
      strings.push(runs)
      runs = ''
    },
  })
  return strings
}

function readFormats(archive: Archive, part: string): string[] {
  const codes = new Map<number, string>()
  const ids: number[] = []
  archive.visit(part, {
    open(name, { numFmtId = '0', formatCode = '' }, parent) {
      if (name === 'numFmt' && parent === 'numFmts') codes.set(Number(numFmtId), unescaped(formatCode))
      if (name === 'xf' && parent === 'cellXfs') ids.push(Number(numFmtId))
    },
  })
  return ids.map((id) => codes.get(id) ?? BUILT_IN_FORMATS[id] ?? 'General')
}

/** Reads a workbook's list of sheets, its shared texts and its number formats. */
export function readBook(archive: Archive, path: string): Book {
  const other = OTHER_ARCHIVES.find(([part]) => archive.has(part))
  if (other) throw new UsageError(`${path} is ${other[1]}`)
  const main = [...linksOf(archive, '').values()].find(({ type }) => type === 'officeDocument')?.part
  if (!main) throw new UsageError(`${path} is a zip archive, not a workbook. Unpack it, and load the file inside.`)

  const links = linksOf(archive, main)
  const book: Book = { archive, tabs: [], strings: [], formats: [], is1904: false, isUncomputed: false }
  const addTab = (attributes: Attributes): void => {
    const { name = '', state = 'visible' } = attributes
    const link = links.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1])
    // A tab may also be a chart.
    if (link?.type === 'worksheet')
      book.tabs.push({ name: unescaped(name), part: link.part, isHidden: state !== 'visible' })
  }
  archive.visit(main, {
    open(name, attributes, parent) {
      if (name === 'workbookPr' && parent === 'workbook') book.is1904 = isTrue(attributes.date1904)
      if (name === 'calcPr') book.isUncomputed = isTrue(attributes.fullCalcOnLoad)
      if (name === 'sheet') addTab(attributes)
    },
  })
  if (book.tabs.length === 0) throw new Error('it has no sheet')
  const partOf = (kind: string): string | undefined =>
    [...links.values()].find(({ type, part }) => type === kind && archive.has(part))?.part
  const [strings, styles] = [partOf('sharedStrings'), partOf('styles')]
  if (strings) book.strings = readStrings(archive, strings)
  if (styles) book.formats = readFormats(archive, styles)
  return book
}
