// Writes the files in this folder with LibreOffice (`soffice`) and DuckDB, which the tests then do not need.
// Run it from a folder where @duckdb/node-api is installed: node PATH/write.mjs
import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const here = fileURLToPath(new URL('.', import.meta.url))
const scratch = mkdtempSync(join(tmpdir(), 'written-'))

const cell = (attributes, content = '') => `<table:table-cell ${attributes}>${content}</table:table-cell>`
const text = (value, more = '') =>
  cell(`office:value-type="string" ${more}`, `<text:p>${value.replaceAll('\n', '</text:p><text:p>')}</text:p>`)
const styled = (style) => (style ? `table:style-name="${style}"` : '')
const number = (value, style) => cell(`office:value-type="float" office:value="${value}" ${styled(style)}`)
const date = (value, style) => cell(`office:value-type="date" office:date-value="${value}" ${styled(style)}`)
const formula = (code, style) => cell(`table:formula="of:=${code}" ${styled(style)}`)
const covered = '<table:covered-table-cell/>'
const row = (cells, attributes = '') =>
  `<table:table-row ${attributes}>${cells.map((item) => (item.startsWith('<table') ? item : item ? text(item) : cell(''))).join('')}</table:table-row>`
const sheet = (name, rows, style) => `<table:table table:name="${name}" ${styled(style)}>${rows.join('')}</table:table>`

const parts = (...items) =>
  items.map((item) => (/^[a-z]{3}/.test(item) ? `<number:${item}/>` : `<number:text>${item}</number:text>`)).join('')
const [day, month, year, hours, minutes] = ['day', 'month', 'year', 'hours', 'minutes'].map(
  (unit) => `${unit} number:style="long"`,
)
const digits = (places, more = '') =>
  `number number:decimal-places="${places}" number:min-decimal-places="${places}" number:min-integer-digits="1" ${more}`
const FORMATS = {
  iso: ['date', '', parts(year, '-', month, '-', day)],
  german: ['date', 'number:language="de" number:country="DE"', parts(day, '. ', `${month} number:textual="true"`, ' ', year)],
  moment: ['date', '', parts(day, '/', month, '/', year, ' ', hours, ':', minutes)],
  duration: ['time', 'number:truncate-on-overflow="false"', parts(hours, ':', minutes)],
  percent: ['percentage', '', parts(digits(1), '%')],
  dollars: [
    'currency',
    '',
    `<number:currency-symbol number:language="en" number:country="US">$</number:currency-symbol>${parts(digits(2, 'number:grouping="true"'))}`,
  ],
  zip: ['number', '', parts('number number:decimal-places="0" number:min-integer-digits="5"')],
}
const styles = Object.entries(FORMATS).map(
  ([name, [kind, attributes, content]]) =>
    `<number:${kind}-style style:name="n-${name}" ${attributes}>${content}</number:${kind}-style><style:style style:name="${name}" style:family="table-cell" style:data-style-name="n-${name}"/>`,
)
const PREFIXES = { office: 'office:1.0', table: 'table:1.0', text: 'text:1.0', style: 'style:1.0', number: 'datastyle:1.0', fo: 'xsl-fo-compatible:1.0', of: 'of:1.2' }

function convert(name, sheets, extensions, settings = '') {
  const path = join(scratch, `${name}.fods`)
  const prefixes = Object.entries(PREFIXES).map(([key, id]) => `xmlns:${key}="urn:oasis:names:tc:opendocument:xmlns:${id}"`)
  writeFileSync(
    path,
    `<?xml version="1.0" encoding="UTF-8"?>
<office:document ${prefixes.join(' ')} office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.spreadsheet">
<office:automatic-styles>${styles.join('')}
<style:style style:name="bold" style:family="text"><style:text-properties fo:font-weight="bold"/></style:style>
<style:style style:name="hidden" style:family="table"><style:table-properties table:display="false"/></style:style>
</office:automatic-styles>
<office:body><office:spreadsheet>${settings}${sheets.join('')}</office:spreadsheet></office:body></office:document>`,
  )
  for (const extension of extensions) execFileSync('soffice', ['--headless', '--convert-to', extension, '--outdir', here, path])
}

const cells = Object.entries({
  date: date('2024-03-05', 'iso'),
  german: date('2024-03-05', 'german'),
  moment: date('2024-03-05T14:30:00', 'moment'),
  duration: number(1.5, 'duration'),
  percent: number(0.125, 'percent'),
  dollars: number(1234.5, 'dollars'),
  zip: number(501, 'zip'),
  id: number(123456789012345),
  sum: formula('0.1+0.2'),
  joined: formula('&quot;30 &quot;&amp;&quot;days&quot;'),
  truth: formula('1=1'),
  rich: 'Within <text:span text:style-name="bold">30 days</text:span> of delivery',
  lines: 'One\nTwo &amp; &lt;three&gt; 日本語 😀',
  escape: 'a_x000D_b',
}).map((pair) => row(pair))
const shown = [sheet('Cells', [row(['request', 'expected_response']), ...cells])]
convert('cells', shown, ['xlsx', 'csv:Text - txt - csv (StarCalc):44,34,76'])
convert('cells-1904', shown, ['xlsx'], '<table:calculation-settings><table:null-date table:date-value="1904-01-01"/></table:calculation-settings>')

const across = (value) => row([text(value, 'table:number-columns-spanned="4"'), covered, covered, covered])
const support = sheet('Support', [
  across('Support questions, March'),
  row(['']),
  row(['Topic', 'Question', 'Answer', 'Expected facts']),
  row([text('Refunds', 'table:number-rows-spanned="2"'), 'How long do refunds take?', 'Five days.', '["five days"]']),
  row([covered, 'Can I return a gift?', 'Yes, within 30 days.', "['yes', '30 days']"]),
  across('Shipping'),
  row(['Delivery', 'Do you ship to Köln?', 'Yes.', 'yes'], 'table:visibility="collapse"'),
])
const small = (name, answer, style) => sheet(name, [row(['request', 'response']), row([`From ${name}?`, answer])], style)
convert('support', [sheet('Read me', [row(['Fill in the next sheet.'])]), support], ['xlsx'])
convert('sheets', [small('Billing', 'Yes.'), small('Broken', formula('1/0')), small('Old', 'No.', 'hidden')], ['xlsx', 'xls', 'ods'])
rmSync(scratch, { recursive: true })

const { DuckDBInstance } = createRequire(join(process.cwd(), 'index.js'))('@duckdb/node-api')
const database = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false', threads: '1' })
const connection = await database.connect()
const copy = (name, query, options = '') => connection.run(`COPY (${query}) TO '${join(here, name)}.parquet' (FORMAT parquet ${options})`)

const set = `SELECT * FROM (VALUES
  (9007199254740993, {messages: [{role: 'user', content: 'How long do refunds take?'}]}, 'Five days.', ['five days', 'Köln'],
    [{doc_uri: 'refunds.md', content: 'Five days.'}, {doc_uri: NULL, content: 'By card.'}], MAP {'tone': ['Be polite.']}),
  (2, {messages: [{role: 'user', content: 'Hello?'}]}, 'Hello.', NULL, [], NULL)
) t(request_id, request, response, expected_facts, retrieved_context, guidelines)`
for (const codec of ['uncompressed', 'snappy', 'zstd', 'gzip', 'brotli', 'lz4']) await copy(codec, set, `, COMPRESSION ${codec}`)
await copy('version-2', set, ', PARQUET_VERSION v2')
await copy(
  'types',
  `SELECT 'q' AS request, 18446744073709551615::UBIGINT AS unsigned, -9007199254740993 AS signed, 4.50::DECIMAL(4, 2) AS price,
    -0.05::DECIMAL(18, 4) AS small, 100::DECIMAL(10, 0) AS hundred, 12345678901234567890.123456789::DECIMAL(38, 9) AS wide,
    0.1::FLOAT AS single, 'NaN'::DOUBLE AS nan, true AS flag, NULL::INT AS nothing, DATE '2024-03-05' AS date, TIME '14:30:00.25' AS time,
    TIMESTAMP '1969-12-31 23:59:59.000001' AS local, TIMESTAMPTZ '2024-03-05 14:30:00+01' AS instant, 'infinity'::TIMESTAMP AS never,
    '2024-03-05 14:30:00.123456789'::TIMESTAMP_NS AS nanos, INTERVAL '1 month 2 days 3 seconds' AS wait,
    '123e4567-e89b-12d3-a456-426614174000'::UUID AS uuid, '\\xFF\\x00'::BLOB AS bytes, 'a'::ENUM('a', 'b') AS choice,
    '{"id": 9007199254740993, "none": null}'::JSON AS json, [[1, NULL], [], NULL] AS lists, MAP {DATE '2024-03-05': {n: 1}} AS by_day,
    MAP {'__proto__': 1, 'none': NULL} AS keys, MAP {}::MAP(TEXT, INT) AS no_keys, [MAP {'a': [1]}, NULL] AS maps, {a: {b: 1, c: NULL}} AS s, 2 AS "s.a"`,
)
await copy(
  'groups',
  `SELECT 'q' || i AS request, CASE WHEN i % 3 > 0 THEN list_transform(range(i % 3), n -> 'fact ' || n) END AS expected_facts FROM range(5000) t(i)`,
  ', ROW_GROUP_SIZE 2048, COMPRESSION zstd',
)
await copy('index', `SELECT 'q' || i AS request, 'case-' || i AS __index_level_0__ FROM range(2) t(i)`)
await copy('no-rows', `SELECT 'q' AS request WHERE false`)
await copy('too-many-rows', `SELECT 'q' AS request FROM range(200001)`, ', COMPRESSION zstd')
await copy('too-large', `SELECT i || repeat('q', 1000000) AS request FROM range(300) t(i)`, ', COMPRESSION zstd')
await copy('too-repeated', `SELECT repeat('q', 100000) AS request FROM range(3000)`, ', COMPRESSION zstd')
