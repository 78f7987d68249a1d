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
