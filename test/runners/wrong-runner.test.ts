import { expect, test } from 'vitest'
import { inEachRunner, Project } from '../support/project.ts'

// In the compatibility suite, one of the two entry points has no runner installed.
inEachRunner((installation) => {
  test('outside its runner, each describe helper says what to use', async () => {
    const project = new Project(installation, {
      'script.mjs': `
        import { createRequire } from 'node:module'
        import * as jest from 'expect-judge/jest'
        import * as vitest from 'expect-judge/vitest'
        const { describeEvalSet } = createRequire(import.meta.url)('expect-judge/jest')
        for (const helper of [vitest.describeEvalSet, vitest.describeCalibration.only, jest.describeGuardrail.skip.only]) {
          try { helper('set', {}) } catch ({ name, message }) { console.log(name, message) }
        }
        describeEvalSet('set', { data: [{ request: 'Q', response: 'A' }] })`,
    })
    const { code, output } = await project.node(['script.mjs'])

    expect(code).toBe(1)
    expect(output).toMatch(/UsageError describeEvalSet\(\) from "expect-judge\/vitest".*node:test(.*\n){3}.*evaluate\(/)
    expect(output).toMatch(/UsageError describeCalibration\(\)(.*\n){3}.*calibrate\(/)
    expect(output).toMatch(/UsageError describeGuardrail\(\) from "expect-judge\/jest".*\n.*with Jest/)
    expect(output).toMatch(/UsageError: describeEvalSet\(\) from "expect-judge\/jest"(.*\n){4} +at .*script\.mjs:9/)
  })
})
