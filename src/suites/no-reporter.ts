import { statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { codeOf } from '../support/errors.ts'
import { hash } from '../support/hash.ts'
import { now, shared } from '../support/host.ts'

/** After this long, a mark is taken to be from an earlier process with the same id. */
const MARK_LIFE_MS = 60 * 60 * 1000

/** Workers share nothing but the disk, so the first to leave a mark there is the one that speaks. */
function isFirstWorker(): boolean {
  const mainPid = process.send ? process.ppid : process.pid
  const mark = join(tmpdir(), `expect-judge-warned-${mainPid}-${hash(process.cwd(), 8)}`)
  const age = now() - (statSync(mark, { throwIfNoEntry: false })?.mtimeMs ?? now())
  try {
    writeFileSync(mark, '', { flag: age > MARK_LIFE_MS ? 'w' : 'wx' })
    return true
  } catch (thrown) {
    return codeOf(thrown) !== 'EEXIST'
  }
}

/** Says, once for the whole run, that verdicts reach no reporter. `cure` is the line to add to the config. */
export function warnOfNoReporter(cure: string): void {
  const state = shared('no-reporter', () => ({ checked: false }))
  if (state.checked) return
  state.checked = true
  if (!isFirstWorker()) return
  process.stderr.write(
    `expect-judge: its reporter is not in this run, so there will be no summary or report. Tests and gates still work. ${cure}\n`,
  )
}
