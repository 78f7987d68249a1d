// Times the writing of every report file, and how soon report.html is usable in Chromium.
import { mkdtempSync, rmSync, statSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { BrowserContext } from 'playwright-core'
import { defineJudge } from '../src/judges/define.ts'
import type { SetReport } from '../src/measures/types.ts'
import { launchChromium } from '../test/browser/chromium.ts'
import { evalReport, published } from '../test/report/support.ts'

const CASES = [
  { rows: 2000, bytes: 200 },
  { rows: 2000, bytes: 2000 },
  { rows: 10_000, bytes: 2000 },
  { rows: 20_000, bytes: 2000 },
  { rows: 100_000, bytes: 200 },
]
const RUNS = 3
const USABLE_WITHIN_MS = 2000

const verdict = (rating: boolean) => ({
  rating,
  rationale: 'The answer gives the time that the second document states.',
})
const judges = [
  defineJudge({ name: 'mostly_yes', check: ({ request_id }) => verdict(!request_id.endsWith('7')) }),
  defineJudge({ name: 'always_yes', check: () => verdict(true) }),
  defineJudge({ name: 'each_chunk', type: 'RETRIEVAL', check: () => verdict(true) }),
]

/** A set whose rows hold about `bytes` of text each, in a response and three chunks, and miss their gate. */
function setOf(rows: number, bytes: number, dir: string): Promise<SetReport> {
  const text = (index: number): string =>
    `Order ${index} is "on its way", and due on Monday. `.repeat(50).slice(0, bytes / 4)
  const data = Array.from({ length: rows }, (_, index) => ({
    request_id: `row-${index}`,
    request: `Where is parcel p${index}x?`,
    response: text(index),
    retrieved_context: [1, 2, 3].map((chunk) => ({ doc_uri: `${chunk}.md`, content: text(index + chunk) })),
  }))
  return evalReport('bench', { data, judges, thresholds: { mostly_yes: 0.95 } }, { dir })
}

async function median(work: () => number | Promise<number>): Promise<number> {
  const times: number[] = []
  for (let run = 0; run < RUNS; run++) times.push(await work())
  return Math.round(times.sort((a, b) => a - b)[RUNS >> 1] as number)
}

/** From asking for the page until a search has found its last row, and that row is open. */
async function timeUntilUsed(window: BrowserContext, path: string, rows: number): Promise<number> {
  const page = await window.newPage()
  const started = performance.now()
  await page.goto(pathToFileURL(path).href)
  await page.locator('input[type=search]').fill(`p${rows - 1}x`)
  await page.locator('.explorer summary', { hasText: `p${rows - 1}x` }).press('Enter')
  await page.locator('.explorer .detail').waitFor()
  const time = performance.now() - started
  await page.close()
  return time
}

const dir = mkdtempSync(join(tmpdir(), 'expect-judge-bench-'))
const browser = await launchChromium()
// Each report opens in a new tab of a window that stays open, so that the window's own start is not timed.
const window = await browser.newContext()
await window.newPage()
console.log(`Node.js ${process.version}, Chromium ${browser.version()}, ${cpus().length} × ${cpus()[0]?.model}\n`)
console.log('| Rows | Text a row | Write all files | `report.html` | Load, search and open a row |')
console.log('| --: | --: | --: | --: | --: |')
try {
  for (const { rows, bytes } of CASES) {
    const report = await setOf(rows, bytes, dir)
    const write = await median(() => {
      const started = performance.now()
      published([report], dir)
      return performance.now() - started
    })
    const page = join(dir, 'report', 'report.html')
    const used = await median(() => timeUntilUsed(window, page, rows))
    const size = (statSync(page).size / 1e6).toFixed(1)
    console.log(`| ${rows.toLocaleString('en')} | ${bytes / 1000} kB | ${write} ms | ${size} MB | ${used} ms |`)
    if (rows === 10_000 && used > USABLE_WITHIN_MS) {
      console.error(`A report of 10,000 rows must be usable within ${USABLE_WITHIN_MS} ms.`)
      process.exitCode = 1
    }
  }
} finally {
  await browser.close()
  rmSync(dir, { recursive: true, force: true })
}
