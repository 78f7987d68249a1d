import { execFileSync } from 'node:child_process'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { checkout, type Installation, inEachRunner, Project } from '../support/project.ts'

const tools = mkdtempSync(join(tmpdir(), 'expect-judge-typescript-'))
afterAll(() => rmSync(tools, { recursive: true, force: true }))
beforeAll(() => {
  writeFileSync(join(tools, 'package.json'), '{ "private": true }')
  execFileSync('npm', ['install', '--prefer-offline', '--no-audit', 'typescript@7'], { cwd: tools, stdio: 'pipe' })
})

async function check(installation: Installation, files: Record<string, string>) {
  const project = new Project(installation, files)
  const tsc = join(tools, 'node_modules/typescript/bin/tsc')
  await project.node([tsc, '--init'])
  expect(project.read('tsconfig.json')).toMatch(/^ *"exactOptionalPropertyTypes": true/m)
  return project.node([tsc, '--noEmit'])
}

const unsetOptions = `
  declare const text: string | undefined, count: number | undefined, flag: boolean | undefined
  judge.configure({ model: text, timeout: count })
  const short = judge.defineJudge({ name: 'short', strict: flag, check: () => ({ rating: true, rationale: text }) })
  expect('text').toPassJudge(judge.safety.with({ threshold: count }), { request: 'Q', expected_response: text })
  expect({}).toHaveCalledTools(['a'], { ordered: flag })
  expect([]).toHaveRetrievalPrecision(0.5, { request: 'Q', judge: flag ? short : undefined })
  helpers.describeEvalSet('set', { data: 'rows.csv', model: text, baseline: { runs: count }, sabotage: { atLeast: count } })
  helpers.describeGuardrail('guard', { data: 'rows.csv', guardrail: short, maxMissRate: count })
  helpers.describeCalibration(short, { data: 'rows.csv', minKappa: count })
  judge.evaluate({ data: 'rows.csv', name: text }).then(({ rows }) => {
    const own: { score?: number } | undefined = rows[0]?.judges.safety
  })
  // @ts-expect-error a timeout is a number
  judge.configure({ timeout: text })
  // @ts-expect-error the data is required
  helpers.describeEvalSet('set', { data: text })`

inEachRunner((installation) => {
  test("the README's samples, and options that may be unset, pass under tsc --init", async () => {
    const samples = [...readFileSync(join(checkout, 'README.md'), 'utf8').matchAll(/^```ts\n([\s\S]*?)^```/gm)].map(
      ([, code], at) => [`${at}-${/^\/\/ (\S+\.m?ts)\n/.exec(code)?.[1] ?? 'sample.ts'}`, code],
    )
    const checked = await check(installation, {
      ...Object.fromEntries(samples),
      'bot.ts':
        'export declare function bot(question: string): Promise<{ response: string; retrieved_context: { doc_uri: string; content: string }[] }>',
      'options.ts': `
        import * as judge from 'expect-judge'
        import { judgePlugin } from 'expect-judge/plugin'
        import * as helpers from 'expect-judge/vitest'
        import { expect } from 'vitest'
        ${unsetOptions}
        judgePlugin({ model: text, apiKey: text, concurrency: count })`,
    })

    expect(samples.length).toBeGreaterThan(2)
    expect(checked).toEqual({ code: 0, output: '' })
  })
}, 'vitest')

inEachRunner((installation) => {
  test('options that may be unset pass under tsc --init, in CommonJS', async () => {
    const source = `
      import globals = require('@jest/globals')
      import judge = require('expect-judge')
      import helpers = require('expect-judge/jest')
      const { expect } = globals
      ${unsetOptions}`

    expect(await check(installation, { 'options.ts': source })).toEqual({ code: 0, output: '' })
  })
}, 'jest')
