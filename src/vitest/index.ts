import type { Test } from '@vitest/runner'
import { shareMatchers } from '../matchers/deferred.ts'
import { type JudgeMatchers, matchers } from '../matchers/list.ts'
import { createHelpers, refusingHelpers } from '../suites/helpers.ts'
import type { Runner } from '../suites/runner.ts'
import type { JudgeMeta } from './channel.ts'
import { install } from './install.ts'
import { attach, inVitest, tasks, vitest, workerState } from './worker.ts'

declare module 'vitest' {
  interface Matchers extends JudgeMatchers {}
}

shareMatchers(matchers)
if (inVitest) install(matchers)

const { afterAll, describe, test } = vitest

// Rows run in order, since the pool works ahead in that order. `sequential` is what Vitest 3 reads.
const IN_ORDER = { concurrent: false, sequential: true, shuffle: false }

/** Vitest counts on a test's own `expect` once a hook has taken that from the context, and else on the global one. */
function countAssertion({ context }: Test): void {
  const expect = (context as { _local?: boolean })._local ? context.expect : vitest.expect
  // `setState` would copy every property of the state, for each row.
  expect.getState().assertionCalls++
}

const runner: Runner = {
  suite(name, mode, body) {
    // Without isolation and without the plugin, this module runs only for a worker's first file.
    install(matchers)
    const meta = workerState().current.file.meta as JudgeMeta
    meta.expectJudgeSets = true
    ;(mode === 'run' ? describe : describe[mode])(name, IN_ORDER, body)
  },
  test(name, isSkipped, body) {
    let skipReason: string | undefined
    test(name, { timeout: 0, skip: isSkipped }, ({ task, skip, annotate, signal }) => {
      if (skipReason) skip(skipReason)
      return body({
        record: (record) => attach(task as Test, record),
        countAssertion: () => countAssertion(task as Test),
        note: annotate,
        signal,
      })
    })
    const declared = tasks.getCurrentSuite().tasks.at(-1)
    return {
      willRun: () => declared?.mode === 'run' || declared?.mode === 'queued',
      skip(reason) {
        skipReason = reason
      },
    }
  },
  afterAll,
  testTimeout: () => tasks.getCurrentSuite().options?.timeout ?? workerState().config.testTimeout,
}

export const { describeEvalSet, describeGuardrail, describeCalibration } = inVitest
  ? createHelpers(runner)
  : refusingHelpers('Vitest')
