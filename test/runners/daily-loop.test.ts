import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { inEachRunner, longTest, Project } from '../support/project.ts'

const ok = `const ok = defineJudge({ name: 'ok', check: (row) => row.response.startsWith('fine') })`

inEachRunner((installation) => {
  test('JUDGE_ONLY=failed runs the rows that need work, for each of several apps', async () => {
    const project = new Project(installation, {
      'a.test.js': `${ok}
        const app = (name, wrong) => (request) => { log(name + ' ' + request); return request === wrong && !process.env.FIXED ? 'wrong' : 'fine' }
        describeEvalSet('bot', { data: ['a', 'b', 'c'].map((request) => ({ request })), metrics: [], judges: [ok], thresholds: { ok: 0.9 },
          sabotage: ['empty'], apps: { old: app('old'), new: app('new', 'b') } })`,
    })
    const whole = await project.run(['-u'])
    expect(whole.sets.map(({ name, passed, sabotage }) => [name, passed, sabotage?.[0].caught.of])).toEqual([
      ['bot / old', true, 3],
      ['bot / new', false, 2],
    ])
    expect(whole.output).toMatch(/2 apps, each against old[\s\S]*new +66\.7% +-33\.3 .* may be noise/)
    expect(whole.output).toMatch(new RegExp(`JUDGE_ONLY=failed npx ${installation.runner} .*--outputFile=out.json\n`))
    expect([whole.log.length, whole.results.length]).toEqual([6, 6])

    const again = await project.run([], { JUDGE_ONLY: 'failed', FIXED: '1' })
    expect([again.code, again.log, again.sets]).toMatchObject([
      0,
      ['new b'],
      [{ name: 'bot / new', partial: 'filtered' }],
    ])
    expect(again.output).not.toContain('need work:')
  })

  longTest('JUDGE_ONLY=failed keeps a row red that only its gate could fail', async () => {
    const project = new Project(installation, {
      'a.test.js': `const fact = 'The warranty lasts 2 years.'
        describeEvalSet('bot', { data: ['a', 'b'].map((request_id) => ({ request_id, request: 'How long does the warranty last?' })), thresholds: { overall: 0.9 },
          app: (_, { row }) => ({ response: fact, retrieved_context: row.request_id === 'a' || process.env.FIXED ? [fact] : undefined }) })`,
    })
    await project.run()
    const codeOf = async (env = {}) => (await project.run([], { JUDGE_ONLY: 'failed', ...env })).code

    expect([await codeOf(), await codeOf(), await codeOf({ FIXED: '1' })]).toEqual([1, 1, 0])
  })

  longTest('JUDGE_ONLY=failed runs a row whose no was counted, though it passed on a retry', async () => {
    const isJest = installation.runner === 'jest'
    const source = `${isJest ? 'jest.retryTimes(1)' : ''}; ${ok}
      let calls = 0
      describeEvalSet('bot', { data: [{ request: 'a' }, { request: 'b' }], metrics: [], judges: [ok],
        app: (request) => { log(request); return request === 'b' && !process.env.FIXED && !calls++ ? 'wrong' : 'fine' } })`
    const project = new Project(installation, { 'a.test.js': source }, isJest ? '' : 'retry: 1')

    expect((await project.run()).code).toBe(0)
    expect((await project.run([], { JUDGE_ONLY: 'failed', FIXED: '1' })).log).toEqual(['b'])
  })

  longTest('a retry replaces an error in any order of the tests', async () => {
    const isJest = installation.runner === 'jest'
    const project = new Project(
      installation,
      {
        'a.test.js': `${isJest ? 'jest.retryTimes(1)' : ''}; ${ok}
          for (const name of 'abcdefgh') {
            let calls = 0
            describeEvalSet(name, { data: [{ request: 'Q' }], metrics: [], judges: [ok], thresholds: { ok: 1 }, app: () => calls++ ? 'fine' : JSON.parse('') })
          }`,
      },
      isJest ? '' : 'retry: 1',
    )
    const { code, sets } = await project.run(
      isJest ? ['--randomize', '--seed=2'] : ['--sequence.shuffle', '--sequence.seed=2'],
    )

    expect([code, sets.map(({ rows }) => rows.retried)]).toEqual([0, Array(8).fill(1)])
  })

  longTest('sabotage is a test for each kind, and works under a filter and in shards', async () => {
    const project = new Project(installation, {
      'a.test.js': `${ok}
        const filled = defineJudge({ name: 'filled', check: (row) => row.response !== '' })
        describeEvalSet('bot', { data: Array.from({ length: 6 }, (_, at) => ({ request: 'Q' + at })), metrics: ['safety'], judges: [filled],
          app: (request) => { log(request); return 'fine' }, sabotage: ['empty', 'refusal'] })`,
    })
    const whole = await project.run()
    expect([whole.failed, whole.tests['notices an empty answer'].status, whole.log.length]).toEqual([
      ['notices a refusal'],
      'passed',
      6,
    ])
    expect(whole.tests['notices a refusal'].message).toContain('Add relevance_to_query to "metrics"')

    const filtered = await project.run(['-t', 'Q1|empty'])
    expect([filtered.code, filtered.log, filtered.sets[0].sabotage]).toMatchObject([
      0,
      ['Q1'],
      [{ kind: 'empty', caught: { of: 1 } }],
    ])
    expect((await project.run(['-t', 'empty'])).tests['notices an empty answer'].message).toContain(
      'leaves out every row',
    )

    for (const index of [1, 2]) {
      expect((await project.run([], { JUDGE_SHARD: `${index}/2` })).code).toBe(0)
      cpSync(join(project.root, '.judge/report'), join(project.root, `shards/${index}`), { recursive: true })
    }
    expect((await project.cli(['merge', 'shards/1', 'shards/2'])).code).toBe(1)
    expect(project.sets[0].sabotage).toEqual(whole.sets[0].sabotage)
  })
})
