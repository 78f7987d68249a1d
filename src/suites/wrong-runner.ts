import { captureSite, pointAt } from '../matchers/call-site.ts'
import { UsageError } from '../support/errors.ts'
import type { Helpers } from './helpers.ts'

const INSTEAD: Record<keyof Helpers, string> = {
  describeEvalSet: 'await evaluate(options) from "expect-judge", and check its "passed"',
  describeGuardrail: 'call your guardrail in a test of your own',
  describeCalibration: 'await calibrate(judge, options) from "expect-judge", and check its "kappa"',
}

/** The describe helpers of an entry point whose runner is not the one that is running. Each throws. */
export function refusingHelpers(runner: 'Vitest' | 'Jest'): Helpers {
  const other = runner === 'Vitest' ? 'Jest' : 'Vitest'
  const refusing = (name: keyof Helpers) => {
    function helper(): never {
      const message = [
        `${name}() from "expect-judge/${runner.toLowerCase()}" works only in a test file that ${runner} runs. It does not support bun test, node:test or a plain script.`,
        `- Run this file with ${runner}${process.versions.bun && runner === 'Vitest' ? ': bunx --bun vitest run' : ''}.`,
        `- In ${other}, import it from "expect-judge/${other.toLowerCase()}".`,
        `- Anywhere else, ${INSTEAD[name]}. The matchers are in "expect-judge/matchers".`,
      ]
      throw pointAt(new UsageError(message.join('\n')), captureSite(helper))
    }
    return Object.assign(helper, { only: helper, skip: helper })
  }
  return Object.fromEntries(Object.keys(INSTEAD).map((name) => [name, refusing(name as keyof Helpers)])) as never
}
