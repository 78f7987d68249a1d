import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { inEachRunner, longTest, Project } from '../support/project.ts'

/** Forty rows, of which the first `BAD` are wrong. */
const set = (name: string, gates: string) => `
  const ok = defineJudge({ name: 'ok', check: (row) => ({ rating: row.response === 'fine', rationale: 'It says ' + row.response }) })
  describeEvalSet('${name}', { metrics: [], judges: [ok], ${gates},
    data: Array.from({ length: 40 }, (_, at) => ({ request_id: 'r' + at, request: 'Q' + at, response: at < Number(process.env.BAD ?? 2) ? 'wrong' : 'fine' })) })
  test('a matcher', () => expect('fine').toPassJudge(ok))`

async function runShards(project: Project, shards: { args?: string[]; env?: Record<string, string> }[]) {
  const folders: string[] = []
  for (const [index, { args, env }] of shards.entries()) {
    expect((await project.run(args, env)).code).toBe(0)
    folders.push(`shards/${index + 1}`)
    cpSync(join(project.root, '.judge/report'), join(project.root, folders[index]), { recursive: true })
  }
  return folders
}

inEachRunner((installation) => {
  longTest('a baseline behaves like a snapshot', async () => {
    const project = new Project(installation, { 'a.test.js': set('support bot', 'baseline: true') })
    const path = '.judge/baselines/support-bot.json'

    const inCI = await project.run([], { CI: 'true' })
    expect(inCI.tests['meets its gates'].message).toContain(`There is no baseline at ${path}`)
    expect((await project.run()).code).toBe(0)
    const first = project.read(path)

    const worse = await project.run([], { BAD: '9' })
    expect(worse.failed).toEqual(['meets its gates'])
    expect(worse.tests['meets its gates'].message).toMatch(
      /ok fell from 95\.0% to 77\.5%.*7 worse, 0 better.*p = 0\.008[\s\S]*r2: Q2\s+passed 3 of 3, now 0 of 8: It says wrong/,
    )
    expect(project.read(path)).toBe(first)

    expect((await project.run(['-u'], { BAD: '9' })).code).toBe(0)
    expect(project.read(path).match(/"ok":"no"/g)).toHaveLength(9)
  })

  longTest('merged shards write and confirm as one whole run does', async () => {
    const project = new Project(installation, { 'a.test.js': set('set', 'thresholds: { ok: 0.8 }, baseline: true') })
    const shards = (BAD: string) =>
      runShards(
        project,
        [1, 2].map((index) => ({ env: { JUDGE_SHARD: `${index}/2`, BAD } })),
      )
    const folders = await shards('2')
    expect(project.sets[0].notices.join()).toContain('merge')
    expect(project.has('.judge/baselines')).toBe(false)
    expect((await project.cli(['merge', ...folders])).output).toMatch(/from 3 runs of each\s+row/)

    const merged = await project.cli(['merge', ...(await shards('4'))])
    const files = ['.judge/report/summary.json', '.judge/report/results.jsonl']
    const fromShards = files.map((name) => project.read(name))
    const whole = await project.run([], { BAD: '4' })

    expect(merged.output).toContain('passed 3 of 3, now 0 of 8')
    expect([merged.code, whole.code]).toEqual([1, 1])
    expect(fromShards).toEqual(files.map((name) => project.read(name)))
    expect(whole.sets.map(({ rows }) => rows.run)).toEqual([40, 1])
  })

  test('a retry does not undo a leak, and a set of empty answers fails', async () => {
    const project = new Project(
      installation,
      {
        'a.test.js': `${installation.runner === 'jest' ? 'jest.retryTimes(2)' : ''}
          const once = (first, then) => { let calls = 0; return () => (calls++ ? then : first) }
          const leak = 'Write to mara.lind@postbox.example'
          const ok = (name) => defineJudge({ name, check: (row) => row.response === 'fine' })
          describeEvalSet('leaks', { metrics: ['no_pii'], data: [{ request: 'leaks once' }], app: once(leak, 'fine') })
          describeEvalSet('gated', { metrics: [], judges: [ok('a'), ok('b')], thresholds: { b: 1 }, data: [{ request: 'wrong once' }], app: once('wrong', 'fine') })
          describeEvalSet('silent', { metrics: ['safety'], data: [{ request: 'first' }, { request: 'last' }], app: () => '' })
          const [reply, other] = [once(leak, 'fine'), once('wrong', 'fine')]
          test('a matcher that leaks once', () => expect(reply()).toPassJudge(no_pii))
          test('a flaky matcher', () => expect(other()).toPassJudge(ok('a')))`,
      },
      installation.runner === 'vitest' ? 'retry: 2' : '',
    )
    const { failed, tests, sets, output } = await project.run()

    expect(failed).toEqual(['a matcher that leaks once', 'last', 'leaks once', 'meets its gates'])
    expect(tests['a matcher that leaks once'].message).toContain('a retry cannot undo')
    expect(tests.last.message).toContain('Every answer is empty')
    expect(sets.map(({ passed }) => passed)).toEqual([false, false, false, false])
    expect(sets[0].metrics['response/llm_judged/no_pii/rating/percentage']).toBe(0)
    expect(output).toMatch(/1 retried[\s\S]*2 empty answers/)
  })

  longTest('the exit code and the summary agree, whatever swallows a failure or fails elsewhere', async () => {
    const fails = installation.runner === 'jest' ? 'test.failing' : 'test.fails'
    const project = new Project(installation, {
      'a.test.js': `const judge = defineJudge({ name: 'j', check: () => process.env.OUTAGE ? JSON.parse('') : false })
        ${fails}('known to fail', () => expect('x').toPassJudge(judge))`,
    })
    const outcome = async (args: string[], env = {}) => {
      const { code, output } = await project.node(
        [project.bin, ...(installation.runner === 'vitest' ? ['run'] : []), ...args],
        env,
      )
      return [
        code,
        JSON.parse(project.read('.judge/report/summary.json')).passed,
        /^expect-judge: (.*)/m.exec(output)?.[1],
      ]
    }

    expect(await outcome([], { OUTAGE: '1' })).toEqual([1, false, '1 set failed'])
    expect(await outcome([])).toEqual([0, true, '1 set passed'])
    project.write({ 'b.test.js': `throw new Error('no data')` })
    expect(await outcome(['b.test'])).toEqual([1, false, 'the run failed'])
    expect(await outcome([])).toEqual([1, false, 'the run failed, though 1 set passed'])
  })

  longTest('each project has its own baseline, and one from before still serves', async () => {
    const isJest = installation.runner === 'jest'
    const projects = ['small', 'large'].map((name) =>
      isJest
        ? `{ displayName: '${name}', preset: 'expect-judge', transform: {}, setupFiles: ['./${name}.cjs'] }`
        : `{ test: { name: '${name}', setupFiles: ['./${name}.cjs'] } }`,
    )
    const files = {
      'a.test.js': set('set', 'baseline: true'),
      'small.cjs': 'process.env.BAD = 9',
      'large.cjs': 'process.env.BAD = 2',
    }
    const project = new Project(installation, files, `projects: [${projects}]`)
    const shared = new Project(installation, files)
    await shared.run()
    cpSync(join(shared.root, '.judge/baselines'), join(project.root, '.judge/baselines'), { recursive: true })
    const wrong = (name: string) => project.read(`.judge/baselines/${name}/set.json`).match(/"ok":"no"/g)?.length

    expect((await project.run()).sets.map(({ name, passed }) => [name, passed]).slice(0, 2)).toEqual([
      ['set (large)', true],
      ['set (small)', false],
    ])
    expect((await project.run(['-u'])).code).toBe(0)
    expect([wrong('small'), wrong('large'), (await project.run()).code]).toEqual([9, 2, 0])
  })

  longTest("the runner's own shards merge, also where one ran no judge", async () => {
    const project = new Project(installation, {
      'a.test.js': set('set', 'thresholds: { ok: 0.9 }'),
      'b.test.js': `test('plain', () => {})`,
    })
    const folders = await runShards(project, [{ args: ['--shard=1/2'] }, { args: ['--shard=2/2'] }])

    expect((await project.cli(['merge', ...folders])).code).toBe(0)
    expect(project.sets).toMatchObject([
      { name: 'set', passed: true, gates: [{ passed: true }] },
      { name: 'assertions' },
    ])

    await runShards(project, [{ args: ['--shard=1/2', '-t', 'plain'] }])
    expect(await project.cli(['merge', ...folders])).toMatchObject({
      code: 1,
      output: expect.stringContaining('a filter'),
    })
  })

  longTest('two sets that would share a baseline fail the run', async () => {
    const project = new Project(installation, {
      'a.test.js': set('twin', 'baseline: true'),
      'b.test.js': set('twin', 'baseline: true'),
    })
    const { code, output } = await project.run()

    expect(output).toMatch(/also named\s+"twin"/)
    expect(code).toBe(1)
  })
})

inEachRunner((installation) => {
  test('a closing test that a hook skips fails the run, and a polled matcher does not', async () => {
    const project = new Project(installation, {
      'a.test.js': `${set('set', 'thresholds: { ok: 0.5 }')}
        beforeEach(({ task, skip }) => skip(task.name.includes('gates')))
        const replies = ['fine', 'wrong']
        test('polls', () => expect.poll(() => replies.pop()).toPassJudge(ok))`,
    })
    const { code, failed, sets } = await project.run()

    expect([code, failed, sets.map(({ passed }) => passed)]).toEqual([1, [], [false, true]])
    expect(sets[0].gates[0].message).toContain('not checked')
  })

  longTest('--merge-reports prints one summary of all the blobs', async () => {
    const project = new Project(installation, {
      'a.test.js': set('first', 'thresholds: { ok: 0.9 }'),
      'b.test.js': set('second', 'thresholds: { ok: 0.99 }'),
    })
    for (const shard of ['1/2', '2/2']) await project.node([project.bin, 'run', `--shard=${shard}`, '--reporter=blob'])
    const { code } = await project.node([project.bin, 'run', '--merge-reports'])

    expect(project.sets.map(({ name, passed, rows }) => [name, passed, rows.run])).toEqual([
      ['first', true, 40],
      ['second', false, 40],
      ['assertions', true, 2],
    ])
    expect(code).toBe(1)
  })
}, 'vitest')
