import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { checkout, Project } from './support/project.ts'
import { startServer } from './support/server.ts'

function withExamples(runner: 'vitest' | 'jest'): Project {
  const project = new Project({ label: runner, runner }, {})
  cpSync(join(checkout, 'examples'), join(project.root, 'examples'), {
    recursive: true,
    filter: (path) => !path.includes('.judge'),
  })
  return project
}
// One worker for all the files is much quicker. The test of `npm start` runs them as users do.
const args = ['--config', 'examples/vitest.config.ts', '--no-isolate', '--maxWorkers=1']

test('the examples pass on the offline judges, though the bot gets a few rows wrong', async () => {
  const { code, sets, tests, output } = await withExamples('vitest').run(args)
  const bot = sets.find(({ name }) => name === 'support bot')

  expect(code, output).toBe(0)
  expect(bot).toMatchObject({ judgedBy: ['offline'], rows: { run: 24 } })
  expect(sets.find(({ name }) => name === 'order agent')).toMatchObject({ passed: true, rows: { run: 5, no: 0 } })
  expect(sets.find(({ name }) => name === 'invoices')?.metrics['metric/field_match/average']).toBeCloseTo(14 / 15)
  expect(bot?.rows.no).toBeGreaterThan(1)
  expect(Object.values(tests).filter(({ status }) => status === 'skipped')).toHaveLength(2)
})

test('npm start shows the matchers, an eval set and a guardrail suite in at most 70 lines', async () => {
  const project = withExamples('vitest')
  const { scripts } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'))
  const { code, output } = await project.node([project.bin, ...scripts.start.split(' ').slice(1)], {
    JUDGE_VERBOSE: '',
  })

  expect([code, project.sets.map(({ kind }) => kind).sort()]).toEqual([0, ['assertions', 'eval', 'guardrail']])
  // npm prints four lines of its own.
  expect(output.split('\n').length).toBeLessThanOrEqual(66)
})

test('with JUDGE_MODEL and JUDGE_BASE_URL the same examples go through the openai client', async () => {
  const server = await startServer()
  const { code, tests, output } = await withExamples('vitest').run(args, {
    JUDGE_MODEL: 'judge',
    JUDGE_BASE_URL: server.url,
  })
  await server.close()
  const failed = Object.keys(tests).filter((name) => tests[name].status === 'failed')

  // This server says yes to everything, which is just what the sabotage is there to show.
  expect([code, failed.filter((name) => !name.includes('notices '))], output).toEqual([1, []])
  expect(failed.join()).toContain('notices a refusal')
  expect(Object.values(tests).filter(({ status }) => status === 'skipped')).toEqual([])
  expect(new Set(server.requests.map(({ path, body }) => `${path} ${body.model}`))).toEqual(
    new Set(['/v1/chat/completions judge']),
  )
  expect(server.requests[0].headers['user-agent']).toContain('OpenAI')
  expect(server.requests.find(({ text }) => text.includes('full of jargon'))?.text).toMatch(
    /Your RMA[\s\S]*Express delivery costs £9/,
  )
})

test('the Jest example passes', async () => {
  const project = withExamples('jest')
  const { code, output } = await project.node([project.bin, '--config', 'examples/jest/jest.config.cjs'])

  expect(code, output).toBe(0)
  expect(output).toMatch(/groundedness +66\.7%/)
})
