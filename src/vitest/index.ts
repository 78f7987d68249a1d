import type { Test } from '@vitest/runner'
import { afterAll, describe, test } from 'vitest'
import type { JudgeMatchers } from '../matchers/list.ts'
import { createHelpers } from '../suites/helpers.ts'
import { install } from './install.ts'
import { attach, tasks, workerState } from './worker.ts'

declare module 'vitest' {
  interface Matchers extends JudgeMatchers {}
}

install()

// Rows run in order, since the pool works ahead in that order. `sequential` is what Vitest 3 reads.
const IN_ORDER = { concurrent: false, sequential: true, shuffle: false }

export const { describeEvalSet, describeGuardrail, describeCalibration } = createHelpers({
  suite(name, mode, body) {
    // Without isolation and without the plugin, this module runs only for a worker's first file.
    install()
    ;(mode === 'run' ? describe : describe[mode])(name, IN_ORDER, body)
  },
  test(name, isSkipped, body) {
    let skipReason: string | undefined
    test(name, { timeout: 0, skip: isSkipped }, ({ task, skip, annotate, signal }) => {
      if (skipReason) skip(skipReason)
      return body({ record: (record) => attach(task as Test, record), note: annotate, signal })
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
})
