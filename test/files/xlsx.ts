import AdmZip from 'adm-zip'

const escaped = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')

/** A sheet's XML. A cell is its text, or its own XML where it starts with `<c`. */
export function sheet(rows: string[][], after = ''): string {
  const cell = (text: string) =>
    text.startsWith('<c') ? text : `<c t="inlineStr"><is><t>${escaped(text)}</t></is></c>`
  const data = rows.map((cells) => `<row>${cells.map(cell).join('')}</row>`).join('')
  return `<worksheet><dimension ref="A1:XFD1048576"/><sheetData>${data}</sheetData>${after}</worksheet>`
}

/** The XML that merges these ranges. */
export function merged(...ranges: string[]): string {
  return `<mergeCells>${ranges.map((range) => `<mergeCell ref="${range}"/>`).join('')}</mergeCells>`
}

/** A workbook as scripts write it, for what LibreOffice would not. Style `n` has the format `formats[n - 1]`. */
export function xlsx(
  sheets: Record<string, string>,
  { strings = '', formats = [] as (string | number)[], settings = '', hidden = [] as string[] } = {},
): Buffer {
  const names = Object.keys(sheets)
  const link = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="relationships/${type}" Target="${target}"/>`
  const tabs = names.map(
    (name, index) => `<sheet name="${name}" r:id="s${index}" state="${hidden.includes(name) ? 'hidden' : 'visible'}"/>`,
  )
  const codes = formats.map((code, index) => `<numFmt numFmtId="${164 + index}" formatCode='${code}'/>`)
  const styles = formats.map((code, index) => `<xf numFmtId="${typeof code === 'number' ? code : 164 + index}"/>`)
  const parts = {
    '_rels/.rels': `<Relationships>${link('b', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook>${settings}<sheets>${tabs.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${[
      link('t', 'sharedStrings', 'strings.xml'),
      link('f', 'styles', 'styles.xml'),
      ...names.map((_, index) => link(`s${index}`, 'worksheet', `/xl/sheet${index}.xml`)),
    ].join('')}</Relationships>`,
    'xl/strings.xml': `<sst>${strings}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>${codes.join('')}</numFmts><cellXfs><xf/>${styles.join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(names.map((name, index) => [`xl/sheet${index}.xml`, sheets[name]])),
  }
  const zip = new AdmZip()
  for (const [name, content] of Object.entries(parts)) zip.addFile(name, Buffer.from(content))
  return zip.toBuffer()
}
