import { mkdirSync } from 'node:fs'
import { isAbsolute, join, relative } from 'node:path'
import type { SetReport } from '../measures/types.ts'
import { messageOf } from '../support/errors.ts'
import { warn } from '../support/warn.ts'
import { reportHtml } from './html.ts'
import { COMMENT_LIMIT, markdownSummary } from './markdown.ts'
import { flattenSets, resultsCsv, resultsJsonl } from './results.ts'
import { appendStepSummary } from './step-summary.ts'
import { colorsFor } from './terminal/colors.ts'
import { terminalSummary } from './terminal/summary.ts'
import { runView } from './view/run.ts'
import type { RunView } from './view/types.ts'
import { writePieces } from './write.ts'

/** The version of `summary.json`. */
const SUMMARY_VERSION = 1

const PAGE = 'report.html'

function summaryJson(reports: readonly SetReport[], { status, failure }: RunView): string {
  const sets = reports.map(({ summary }) => summary)
  return `${JSON.stringify({ version: SUMMARY_VERSION, passed: status !== 'failed', failure, sets }, null, 2)}\n`
}

/**
 * Writes the report's files into `dir/report`, and gives the page's path if it was written. A file that cannot be
 * written is a warning, and keeps no other from being written.
 */
function writeReportFiles(reports: readonly SetReport[], dir: string, run: RunView): string | undefined {
  const folder = join(dir, 'report')
  const flat = flattenSets(reports)
  const files: Record<string, () => Iterable<string>> = {
    '.gitignore': () => ['*\n'],
    'summary.json': () => [summaryJson(reports, run)],
    'results.jsonl': () => resultsJsonl(flat),
    'results.csv': () => resultsCsv(flat),
    'summary.md': () => [markdownSummary(run, COMMENT_LIMIT)],
    [PAGE]: () => reportHtml(run, reports),
  }
  const failures = new Map<string, string>()
  for (const [name, pieces] of Object.entries(files)) {
    try {
      mkdirSync(folder, { recursive: true })
      writePieces(join(folder, name), pieces())
    } catch (thrown) {
      failures.set(name, messageOf(thrown))
    }
  }
  const [reason] = failures.values()
  if (reason) warn(`Could not write ${[...failures.keys()].join(', ')} in ${folder}: ${reason}`)
  return failures.has(PAGE) ? undefined : join(folder, PAGE)
}

/** A path from the working directory, where it lies within it. */
function shownPath(path: string): string {
  const short = relative(process.cwd(), path)
  return short.startsWith('..') || isAbsolute(short) ? path : short
}

/** Where a run's reports go. */
export interface Output {
  dir: string
  print: (text: string) => void
  /** Why the run fails, where its sets do not show that. */
  failure?: string
}

/** Writes the report's files and GitHub's step summary, and prints the summary. With nothing to say it does nothing. */
export function publish(reports: SetReport[], { dir, print, failure }: Output): void {
  if (reports.length === 0 && !failure) return
  const run = runView(reports, failure)
  const page = writeReportFiles(reports, dir, run)
  appendStepSummary(run)
  // `print` may lead to either stream.
  const colors = colorsFor(Boolean(process.stdout.isTTY && process.stderr.isTTY))
  print(terminalSummary(run, page && shownPath(page), colors))
}
