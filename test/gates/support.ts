import { mkdtempSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeEach, vi } from 'vitest'
import { defineJudge, type Evaluation } from '../../src/index.ts'

/** Gives each test a folder of its own, and keeps what `evaluate` prints of a baseline. */
export function useFolder() {
  const folder = {
    dir: '',
    printed: [] as string[],
    path: () => join(folder.dir, 'baselines/set.json'),
    baseline: () => JSON.parse(readFileSync(folder.path(), 'utf8')),
  }
  beforeEach(() => {
    folder.dir = mkdtempSync(join(process.env.JUDGE_DIR as string, 'gates-'))
    folder.printed = []
    vi.stubEnv('JUDGE_DIR', folder.dir)
    vi.spyOn(console, 'warn').mockImplementation((text) => void folder.printed.push(text))
  })
  return folder
}

/** A judge that says no where the response holds its name, and has an error where that is followed by `!`. */
export const judgeNamed = (name: string, options = {}) =>
  defineJudge({
    name,
    check({ response }) {
      if (response.includes(`${name}!`)) throw new Error('Refused.')
      return { rating: !response.split(' ').includes(name), rationale: `It says "${response}".` }
    },
    ...options,
  })

export const questions = (size: number) =>
  Array.from({ length: size }, (_, at) => ({ request_id: `r${at}`, request: String(at) }))

export const failedGates = ({ summary }: Pick<Evaluation, 'summary'>) => summary.gates.filter(({ passed }) => !passed)
export const failures = (evaluation: Pick<Evaluation, 'summary'>) =>
  failedGates(evaluation).map(({ message }) => message)

export const FACT = 'The kettle warranty lasts 2 years.'
export const asking = (size: number, extra = {}) =>
  questions(size).map(({ request_id }) => ({
    request_id,
    request: 'How long does the kettle warranty last?',
    ...extra,
  }))
