import { expect, test } from 'vitest'
import { inEachRunner, Project } from '../support/project.ts'

const matcherUse = `
  const verdict: Promise<void> = expect('text').toBeGroundedIn([{ content: 'context' }], { request: 'Q' })
  expect('text').not.toPassJudge(no_pii)
  expect([]).toHaveRetrievalPrecision(0.5, { request: 'Q' })
  expect({}).toHaveCalledTools(['a', { name: 'b', arguments: { id: expect.any(Number) } }], { ordered: true, allow: ['c'] })
  expect({}).not.toHaveCalledTool('a', { id: expect.anything() })
  // @ts-expect-error an expectation needs a name
  expect({}).toHaveCalledTools([{ arguments: {} }])
  // @ts-expect-error no such option
  expect({}).toHaveCalledTools([], { strict: true })
  expect(1).toBe(1)
  // @ts-expect-error the context is required
  expect('text').toBeGroundedIn()
  // @ts-expect-error a name is not a judge
  expect('text').toPassJudge('no_pii')
  // @ts-expect-error no such matcher
  expect('text').toBeGrounded('context')`

const setUse = `
  interface Case { request: string; topic: number }
  const cases: Case[] = []
  const short = defineJudge({ name: 'short', check: (row) => row.response.length < 9 })
  describeEvalSet('text', { data: cases, judges: [short], app: (request, { signal }) => request.trim() + signal.aborted })
  describeEvalSet.only('chat', { data: 'rows.csv', app: async (request: { messages: string[] }) => request.messages[0] })
  describeEvalSet('typed', { data: [{ request: { query: 'Q', page: 1 } }], app: (request) => request.page.toFixed() })
  evaluate({ data: { question: [{ id: 1 }] }, app: (request, { row }) => request.id + row.request })
  // @ts-expect-error the data's requests are not text
  evaluate({ data: [{ inputs: { question: 'Q' } }], app: (request) => request.trim() })
  // @ts-expect-error a file's requests are text unless the app says otherwise
  describeEvalSet('file', { data: 'rows.csv', app: (request) => request.query })
  for (const data of [loadEvalSet('rows.csv'), [] as RowInput[], [] as Record<string, unknown>[], [] as object[]]) {
    describeEvalSet('loose', { data, app: (request) => request.trim() })
  }
  describeEvalSet('inputs', { data: [] as RowInput[], app: (request) => request.trim() })
  describeEvalSet('parsed', { data: JSON.parse('[]'), app: (request) => request.trim() })
  describeEvalSet('none', { data: [], app: (request) => request.trim() })
  describeEvalSet('moved', { data: [{ input: 1, q: 'Q' }], columns: { request: 'q' }, app: (request) => request.trim() })
  interface Chat { messages: { role: 'user'; content: string }[] }
  const chat = (request: Chat) => request.messages.length
  describeEvalSet('narrow', { data: [{ request: { messages: [{ role: 'user', content: 'Q' }] } }], app: chat })
  describeEvalSet<Chat>('explicit', { data: 'rows.csv', app: (request) => request.messages.length })
  describeEvalSet<string[]>('explicit list', { data: [], app: (request) => request.join() })
  const options: EvalOptions<Chat> = { data: 'rows.csv', app: (request) => request.messages.length }
  describeEvalSet('options', options)
  evaluate<Chat>(options)
  const callsItself = (app: App) => app('Q', { row: { request_id: 'a', request: 'Q' }, signal: AbortSignal.abort() })
  const generic = <Request,>(app: App<Request>) => evaluate({ data: 'rows.csv', app })
  describeGuardrail('guard', { data: [], guardrail: async ({ response }) => (response ? 'block' : 'allow') })
  describeEvalSet('agent', {
    data: [{ goal: 'A refund' }],
    app: (_, { messages }) => messages.map(({ role, content }) => role + content.trim()),
    metrics: ['tool_call_correctness', 'no_user_frustration'],
    toolCalls: { allow: true },
    simulate: { maxTurns: 4 },
  })
  // @ts-expect-error no such built-in
  describeEvalSet('typo', { data: [], metrics: ['grounded'] })
  evaluate({ data: loadEvalSet('rows.csv') }).then(({ rows }) => rows[0]?.judges.safety?.score?.toFixed())`

const scorerUse = `
  type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false
  const is = <Wanted,>() => <Got,>(_: Got, ..._wrong: Same<Got, Wanted> extends true ? [] : [never]) => 1
  const invoices = [{ input: { pdf: 'a' }, expected: { total: 1 }, metadata: { hard: true } }]
  const ofText = ({ output, expected }: { output: string; expected?: string }) => output === expected
  describeEvalSet('async', { data: invoices, app: async ({ pdf }) => ({ total: pdf.length }), scorers: [field_match,
    ({ input, output }) => is<{ pdf: string }>()(input) * is<{ total: number }>()(output),
    { name: 'a', scorer: ({ expected, metadata }) => is<{ total: number }>()(expected) * is<{ hard: boolean }>()(metadata), min: 1 }] })
  evaluate({ data: invoices, app: async function* () { yield 'a' }, scorers: [({ output }) => is<string>()(output)] })
  evaluate({ data: [{ input: 'Q', output: [1], expected: 1 }, { input: 'R', output: [2], expected: null }],
    scorers: [({ output, expected }) => is<number[]>()(output) * is<number | null>()(expected)] })
  describeEvalSet('apps', { data: invoices, apps: { a: ({ pdf }) => pdf, b: async ({ pdf }) => pdf.length },
    scorers: [({ output }) => is<string | number>()(output)] })
  for (const app of [() => 'A', () => ({ response: 'A' })]) describeEvalSet('either', { data: 'rows.csv', app })
  evaluate({ data: 'rows.csv', columns: { request: 'q' }, app: (input) => input, scorers: [field_match, ofText, ({ output }) => is<string>()(output)] })
  evaluate({ data: 'rows.csv', scorers: [field_match, ({ output, expected }) => is<string>()(output) * is<string>()(expected)] })
  evaluate({ data: 'rows.jsonl', app: () => 1, scorers: [field_match, ({ expected }: { expected: number[] }) => expected.length] })
  const scored: EvalOptions<string, number, number> = { data: 'a.csv', app: () => 1, scorers: [({ output, expected }) => output / expected] }
  const awaited: EvalOptions<string, number, number> = { ...scored, app: async () => 1 }
  describeEvalSet('declared', scored)
  // @ts-expect-error the output is no text
  describeEvalSet('wrong', { data: [{ input: 'Q', expected: 'A' }], app: () => 1, scorers: [ofText] })
  // @ts-expect-error what is expected is no text
  evaluate({ data: invoices, app: () => 'A', scorers: [ofText] })
  // @ts-expect-error no such field
  evaluate({ data: invoices, app: () => 'A', scorers: [({ expected }) => expected.sum] })
  // @ts-expect-error text is no score
  evaluate({ data: invoices, app: () => 'A', scorers: [({ output }) => output] })
  // @ts-expect-error a judge is no scorer
  evaluate({ data: invoices, app: () => 'A', scorers: [no_pii] })
  // @ts-expect-error no such option
  evaluate({ data: invoices, scorer: [] })`

const uses = (entry: string, from?: string) => `
  ${from ? `import { expect } from '${from}'` : ''}
  import { type App, defineJudge, type EvalOptions, evaluate, field_match, loadEvalSet, no_pii, type RowInput } from 'expect-judge'
  import { describeEvalSet, describeGuardrail } from 'expect-judge/${entry}'
  ${matcherUse}
  ${setUse}
  ${scorerUse}`

const RESOLUTIONS = {
  nodenext: { module: 'nodenext' },
  bundler: { module: 'preserve', moduleResolution: 'bundler' },
  node10: { module: 'commonjs', moduleResolution: 'node10' },
}

inEachRunner((installation) => {
  const cases: [string, string, keyof typeof RESOLUTIONS, string, string[]][] =
    installation.runner === 'vitest'
      ? [
          ['imports', 'a.mts', 'nodenext', uses('vitest', 'vitest'), []],
          ['globals', 'a.ts', 'bundler', uses('vitest'), ['vitest/globals']],
          [
            'the plugin alone',
            'a.ts',
            'bundler',
            `import { judgePlugin } from 'expect-judge/plugin'\nimport { defineConfig } from 'vitest/config'\nimport { expect } from 'vitest'\nimport { no_pii } from 'expect-judge'
             export default defineConfig({ plugins: [judgePlugin({ model: 'openai:/x' })] })${matcherUse}`,
            [],
          ],
        ]
      : [
          ['@types/jest', 'a.cts', 'nodenext', uses('jest'), ['jest']],
          ['@jest/globals', 'a.mts', 'nodenext', uses('jest', '@jest/globals'), []],
          ['@jest/globals', 'a.ts', 'node10', uses('jest', '@jest/globals'), []],
          [
            'standalone expect',
            'a.mts',
            'nodenext',
            `import { expect } from 'expect'\nimport { no_pii } from 'expect-judge'\nimport { matchers } from 'expect-judge/matchers'\nexpect.extend(matchers)${matcherUse}`,
            [],
          ],
        ]

  test.each(cases)("a consumer's type check: %s, in %s, resolved as %s", async (_, file, resolution, source, types) => {
    const compilerOptions = {
      ...RESOLUTIONS[resolution],
      strict: true,
      noEmit: true,
      target: 'es2022',
      skipLibCheck: true,
      types,
    }
    const project = new Project(installation, {
      [file]: source,
      'tsconfig.json': JSON.stringify({ compilerOptions, files: [file] }),
    })

    expect(await project.node([project.installed('typescript/bin/tsc')])).toEqual({ code: 0, output: '' })
  })
})
