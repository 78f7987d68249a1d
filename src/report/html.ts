import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import type { RowResult } from '../measures/result.ts'
import type { SetReport } from '../measures/types.ts'
import type { PageData, RunView } from './view/types.ts'

/** Rows are embedded in blocks, so that neither Node.js nor the browser holds them all in one string. */
const ROWS_PER_BLOCK = 200

/** The page's built script and style. The package's own name leads to them from every build, and from the source. */
function readBundle(): { script: string; style: string } {
  const root = dirname(createRequire(import.meta.url).resolve('expect-judge/package.json'))
  const folder = join(root, 'dist', 'page')
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8')
  const sheets = readdirSync(folder).filter((name) => name.endsWith('.css'))
  // A browser hashes a script after it has made the line ends plain.
  return { script: read('page.js').replaceAll('\r\n', '\n'), style: sheets.sort().map(read).join('') }
}

/** JSON with no `<` in it, so that nothing can end its element or open a comment. */
function embedded(data: PageData | RowResult): string {
  return JSON.stringify(data).replaceAll('<', '\\u003c')
}

/** A set's rows as data blocks, each a list of results. A row at a time is much faster to write than a block at a time. */
function* rowBlocks(results: readonly RowResult[], set: number): Generator<string> {
  for (let start = 0; start < results.length; start += ROWS_PER_BLOCK) {
    yield `<script type="application/json" data-set="${set}">`
    for (const [index, result] of results.slice(start, start + ROWS_PER_BLOCK).entries()) {
      yield `${index === 0 ? '[' : ','}${embedded(result)}`
    }
    yield ']</script>\n'
  }
}

/** The pieces of `report.html`. Users' text is only ever in its data blocks, and the page's policy runs one script. */
export function* reportHtml(run: RunView, reports: readonly SetReport[]): Generator<string> {
  const { script, style } = readBundle()
  const digest = createHash('sha256').update(script).digest('base64')
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${digest}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${run.headline} · expect-judge</title>
<link rel="icon" href="data:,">
<style>${style}</style>
</head>
<body>
<p id="waiting">${run.headline}. The report appears here once its script has run. Where a viewer blocks scripts, download this file and open it, or read summary.md beside it.</p>
`
  const comparisons = reports.map(({ summary }) => summary.comparison ?? null)
  yield `<script type="application/json" data-run>${embedded({ run, comparisons })}</script>\n`
  for (const [set, { results }] of reports.entries()) yield* rowBlocks(results, set)
  yield `<script>${script}</script>\n</body>\n</html>\n`
}
