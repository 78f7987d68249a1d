import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { checkout, Project } from '../support/project.ts'

const script = `
  import { defineJudge, evaluate } from 'expect-judge'
  const data = Array.from({ length: Number(process.env.ROWS ?? 12) }, (_, at) => ({ request: 'Q' + at, response: at < 3 ? 'bad' : 'good' }))
  const ok = defineJudge({ name: 'ok', check: (row) => row.response === 'good' })
  const { passed } = await evaluate({ name: 'set', data, metrics: [], judges: [ok], thresholds: { ok: Number(process.env.LEAST ?? 0.75) }, baseline: true })
  if (process.env.CRASH) await evaluate({ data: 'missing.csv' })
  process.exitCode = passed ? 0 : 1`
const project = new Project({ label: 'script', runner: 'vitest' }, { 'script.js': script })
const shard = (folder: string, JUDGE_SHARD: string, env = {}) =>
  project.node(['script.js'], { JUDGE_SHARD, JUDGE_DIR: folder, ...env })

function altered(folder: string, change: (text: string) => string): void {
  cpSync(join(project.root, 'two'), join(project.root, folder), { recursive: true })
  const path = join(project.root, folder, 'report/shard.jsonl')
  writeFileSync(path, change(readFileSync(path, 'utf8')))
}

beforeAll(async () => {
  await Promise.all([
    shard('one', '1/2'),
    shard('two', '2/2'),
    shard('third', '2/3'),
    shard('crashed', '2/2', { CRASH: '1' }),
    shard('laxer', '2/2', { LEAST: '0.1' }),
    shard('longer', '2/2', { ROWS: '13' }),
  ])
  altered('newer', (text) => text.replace('"version":1', '"version":2'))
  altered('cut', (text) => text.replace(/[^\n]*\n$/, ''))
  altered('filtered', (text) => text.replace('"partial":"shard"', '"partial":"filtered"'))
  altered('failing', (text) => text.replace('"failedTests":0', '"failedTests":2'))
})

test("a script's shards merge; in CI the baseline must be there, and -u writes it", async () => {
  const merge = (...flags: string[]) => project.cli(['merge', ...flags, 'one/report', 'two'], { CI: 'true' })

  expect(await merge()).toMatchObject({ code: 1, output: expect.stringContaining('no baseline') })
  expect([(await merge('-u')).code, (await merge()).code]).toEqual([0, 0])
  expect(project.sets[0].metrics['response/llm_judged/ok/rating/percentage']).toBe(0.75)
  expect((await project.node(['script.js'], { CI: 'true' })).code).toBe(0)
})

test('a script replaces its baseline under -u, and not under an option of its own that has that name', async () => {
  const rowsAfter = async (ROWS: string, ...args: string[]) => {
    await project.node(['script.js', ...args], { ROWS, JUDGE_DIR: 'own' })
    return JSON.parse(project.read('own/baselines/set.json')).rows.length
  }

  expect([await rowsAfter('12'), await rowsAfter('13', '-u', 'admin'), await rowsAfter('14', '-u')]).toEqual([
    12, 12, 14,
  ])
})

test.concurrent.for([
  [['merge', 'one'], 'Missing shards: JUDGE_SHARD=2/2'],
  [['merge', 'one', 'two', 'two'], 'is repeated'],
  [['merge', 'one', 'third'], 'do not match'],
  [['merge', 'one', 'longer'], 'has other rows'],
  [['merge', 'one', 'laxer'], 'has other gates'],
  [['merge', 'one', 'newer'], 'Upgrade expect-judge'],
  [['merge', 'one', 'cut'], 'cut short'],
  [['merge', 'one', 'filtered'], 'a filter left out'],
  [['merge', 'one', 'failing'], '2 tests outside the sets failed'],
  [['merge', 'one', 'crashed'], 'was stopped, or failed'],
  [['merge', 'nowhere'], 'holds no shard.jsonl'],
  [['merge'], 'Name the report folders'],
  [['marge'], 'Did you mean "merge"?'],
  [['prune', '--force'], 'Unknown option "force"'],
] as const)('%j is an error', async ([args, message], { task }) => {
  expect(await project.cli([...args], { JUDGE_DIR: `out-${task.id}` })).toMatchObject({
    code: 1,
    output: expect.stringContaining(message),
  })
})

test('shards stored in format 1 merge', async () => {
  const { code } = await project.cli(
    ['merge', ...['1', '2'].map((name) => join(checkout, 'test/data/shard-v1', name))],
    { JUDGE_DIR: 'stored' },
  )

  expect([code, JSON.parse(project.read('stored/report/summary.json')).sets[0].rows]).toMatchObject([
    0,
    { run: 12, no: 3 },
  ])
})

test.each(['SYSTEM_TEAMFOUNDATIONCOLLECTIONURI', 'JENKINS_URL'])(
  'a script writes no baseline where %s says that it is in CI',
  async (name) => {
    const { code } = await project.node(['script.js'], { [name]: 'http://localhost/', JUDGE_DIR: name })

    expect([code, project.has(`${name}/baselines`)]).toEqual([1, false])
  },
)

test("a merge that is refused does not leave an earlier one's green report", async () => {
  const passedAfter = async (...folders: string[]) => {
    await project.cli(['merge', ...folders], { JUDGE_DIR: 'stale' })
    return JSON.parse(project.read('stale/report/summary.json')).passed
  }

  expect([await passedAfter('one', 'two'), await passedAfter('one')]).toEqual([true, false])
})
