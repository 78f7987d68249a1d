import { readFileSync, writeFileSync } from 'node:fs'
import { describe, expect, test, vi } from 'vitest'
import { noTally, simulateYear } from '../../../bench/team-year.ts'
import { defineJudge, evaluate } from '../../../src/index.ts'
import { useModel } from '../../support/model.ts'
import { failedGates, failures, judgeNamed, questions, useFolder } from '../support.ts'
import { judges, run as runAll } from './support.ts'

const folder = useFolder()
const run: typeof runAll = (size, answer, options) => runAll(size, answer, { judges: judges.slice(0, 2), ...options })
const text = () => readFileSync(folder.path(), 'utf8')
const update = { update: true }

describe('an update', () => {
  test('leaves the file alone where only wording and noise differ, and asks steady rows once', async () => {
    await run(12, (at, again) => (at === 0 && again === 1 ? 'a' : 'first wording'))
    const before = text()
    const { asked, summary } = await run(12, (at, again) => (at < 2 && again === 0 ? 'a' : 'other wording'), update)

    expect([text(), summary.lowered, asked.slice(0, 3)]).toEqual([before, undefined, [1, 4, 1]])
    expect(summary.notices).toEqual([expect.stringContaining('is up to date')])
  })

  test('rewrites the lines of new, edited, removed and changed rows, and no other', async () => {
    await run(8, (at) => (at === 0 ? 'a' : 'old'))
    const before = text().split('\n')
    const data = questions(9)
      .with(2, { request_id: 'r2', request: '02' })
      .filter((_, at) => at !== 3)
    await run(9, (at) => (at === 1 ? 'b' : 'new'), { ...update, data })
    const only = (lines: string[], others: string[]) =>
      lines.filter((line) => !others.includes(line)).map((line) => JSON.parse(line).id)

    expect(only(text().split('\n'), before)).toEqual(['r0', 'r1', 'r2', 'r8'])
    expect(only(before, text().split('\n'))).toEqual(['r0', 'r1', 'r2', 'r3'])
  })

  test("does not let a gain on one judge record another's noise", async () => {
    await run(4, (at) => (at ? 'fine' : 'a'))
    await run(4, (at, again) => (at === 0 && again === 1 ? 'b' : 'fine'), update)

    expect(folder.baseline().rows[0].ratings).toMatchObject({ a: 'yes', b: 'yes' })
  })

  test('accepts a wide, shallow drop that no single row confirms', async () => {
    const shallow = (at: number, again: number) => (at < 10 && again % 4 === 0 ? 'a' : 'fine')
    await run(20)
    expect((await run(20, shallow)).passed).toBe(false)

    expect((await run(20, shallow, update)).summary.lowered?.worse).toHaveLength(10)
    expect((await run(20, shallow)).passed).toBe(true)
  })

  test('says that it lowered the baseline, and how', async () => {
    await run(25)
    const { passed, summary } = await run(24, (at) => (at ? 'a' : 'fine'), update)

    expect([passed, summary.lowered?.worse.length, summary.lowered?.removed]).toEqual([true, 23, ['r24']])
    expect(folder.printed.at(-1)).toMatch(
      /The baseline of "set" was lowered: 23 rows got worse: r1, .*; 1 row was removed: r24/,
    )
  })

  test('runs a row again after a passing error, in its first run or a later one', async () => {
    const { passed, asked } = await run(3, (at, again) => (at < 2 && again === 2 * at ? 'a!' : 'fine'))

    expect([passed, asked, folder.baseline().runs]).toEqual([true, [4, 4, 3], 3])
    expect(text()).not.toContain('"no"')
  })
})

test('a mostly flaky baseline warns until an update finds that its rows have settled', async () => {
  const warning = expect.stringMatching(/mostly flaky \(a in 4 of 4 rows\), so it can catch little.*"setup".*cache/)
  expect((await run(4, (_, again) => (again ? 'a' : 'fine'))).summary.notices).toContainEqual(warning)
  expect((await run(4)).summary.notices).toContainEqual(warning)

  expect((await run(4, undefined, update)).asked).toEqual([16, 16, 16, 16])
  expect([(await run(4)).summary.notices, folder.baseline().rows[0].ratings.a]).toEqual([[], 'yes'])
})

test('updates do not tilt the paired test, by settling the first runs in which a judge erred', async () => {
  const errsIn = (from: number, run: number) => (at: number, again: number) =>
    at >= from && at < from + 8 && again === run ? 'a' : 'fine'
  await run(40, (at, again) => (at === 39 ? errsIn(39, 1) : errsIn(0, 0))(at, again))
  await run(40, undefined, update)
  const flaky = folder.baseline().rows.filter(({ ratings }) => Array.isArray(ratings.a))

  expect([flaky.length, failures(await run(40, errsIn(20, 0)))]).toEqual([8, []])
})

describe('ratchet', () => {
  const ratchet = { baseline: { ratchet: true }, update: true }
  const edited = questions(6).with(1, { request_id: 'r1', request: '01' })
  const secondFails = (at: number) => (at === 1 ? 'a' : 'fine')

  test('adds rows and judges, and records gains', async () => {
    await run(5, secondFails)
    const { passed, summary } = await run(6, (at) => (at === 5 ? 'c' : 'fine'), {
      ...ratchet,
      judges: judges.slice(0, 3),
    })

    expect([passed, summary.lowered]).toEqual([true, undefined])
    expect(summary.notices).toContain('1 new row is recorded as failing: r5')
    expect(folder.baseline().rows[1].ratings).toEqual({ a: 'yes', b: 'yes', c: 'yes', overall: 'yes' })
  })

  test.each([
    ['1 row got worse: r1', secondFails, {}],
    ['1 row got worse: r1', secondFails, { data: edited }],
    ['1 row got worse: r1', secondFails, { baseline: { ratchet: true, runs: 5 } }],
    ['1 row was removed: r5', undefined, { data: questions(5) }],
    ['1 judge was removed: b', undefined, { judges: [judges[0]] }],
    ['repeat changed from 1 to 2', undefined, { repeat: 2 }],
    ['the runs of each row fell from 3 to 1', undefined, { baseline: { ratchet: true, runs: 1 } }],
  ])('refuses where %s, until JUDGE_ACCEPT names the set (%#)', async (reason, answer, options) => {
    await run(6)
    const before = text()
    vi.stubEnv('JUDGE_ACCEPT', 'another set')
    const refused = await run(6, answer, { ...ratchet, ...options })
    expect(failures(refused)).toEqual([expect.stringContaining(`${reason}. If that is intended, put JUDGE_ACCEPT=set`)])
    expect(text()).toBe(before)

    vi.stubEnv('JUDGE_ACCEPT', 'another set, set')
    const { passed, summary } = await run(6, answer, { ...ratchet, ...options })
    expect([passed, summary.lowered?.reasons, text() === before]).toEqual([true, [reason], false])
  })

  test("lists the rows that it refuses, and a failed gate's advice names the variable", async () => {
    await run(6)

    expect(failedGates(await run(6, secondFails, ratchet))[0].rows).toMatchObject([
      { id: 'r1', detail: 'a passed 3 of 3, now 0 of 8: It says "a".' },
    ])
    expect(failures(await run(6, secondFails, { ...ratchet, update: false }))[0]).toContain('-u and JUDGE_ACCEPT=set')
  })

  test("keeps a teammate with no model from replacing a model's baseline, which a plain update reports", async () => {
    await useModel()
    const options = { judges: [], metrics: ['safety'] }
    await run(2, undefined, options)
    vi.stubEnv('JUDGE_MODEL', 'offline')
    const reason = expect.stringContaining('the model changed from judge to offline (safety)')

    expect(failures(await run(2, undefined, { ...options, ...ratchet }))).toEqual([reason])
    expect((await run(2, undefined, { ...options, ...update })).summary.lowered?.reasons).toEqual([reason])
  })

  test('says how to merge a conflicted file, and does not replace it', async () => {
    await run(2)
    writeFileSync(folder.path(), `<<<<<<< HEAD\n${text()}=======\n>>>>>>> other\n`)
    const [message] = failures(await run(2, undefined, ratchet))

    expect([message, text()]).toEqual([
      expect.stringMatching(/merge conflict.*git checkout/),
      expect.stringMatching(/^</),
    ])
    expect(message).not.toMatch(/delete/i)
    expect((await run(2, undefined, update)).summary.lowered?.reasons).toEqual([expect.stringContaining('not be read')])
  })

  test("lets no broken row reach main in a team's quarter, where a habitual -u alone does", async () => {
    const [guarded, plain] = [noTally(), noTally()]
    await simulateYear(folder.dir, { ratchet: true, judgeErrs: 0, weeks: 13 }, guarded)
    await simulateYear(folder.dir, { ratchet: false, judgeErrs: 0, weeks: 4 }, plain)

    expect(guarded).toMatchObject({ escaped: 0, outageRuns: 4, outageMistakes: 0 })
    expect([guarded.breaks > 2, plain.escaped > 0]).toEqual([true, true])
  })
})

test("a strict judge's no says when it came from the cache, and how to ask again", async () => {
  await useModel(() => ({ score: 1 }))
  const strict = defineJudge({ name: 'leak', prompt: '{response}', strict: true })
  const noticesWith = async (cache: string, more: object[] = []) =>
    (await run(1, undefined, { judges: [strict, judgeNamed('a'), ...more], baseline: false, cache })).summary.notices
  const advice = [expect.stringMatching(/^The no from leak came from the cache\..*JUDGE_CACHE=refresh/)]

  expect(await noticesWith('auto')).toEqual([])
  expect(await noticesWith('auto', [defineJudge({ name: 'fresh', prompt: 'New? {response}' })])).toEqual(advice)
  expect(await noticesWith('refresh')).toEqual([])
})

describe('a score that falls by maxDrop or less', () => {
  const scored = (scoreOf: (at: number) => number, options = {}) =>
    evaluate({
      name: 'scored',
      data: Array.from({ length: 10 }, (_, input) => ({ input })),
      app: scoreOf,
      scorers: [{ name: 'it', scorer: ({ output }) => output }],
      baseline: { ratchet: true },
      ...options,
    })

  test('in a few rows where it was steady fails the gate, and ratchet refuses it', async () => {
    await scored(() => 1, update)
    const worse = (at: number) => (at < 2 ? 0.8 : 1)
    expect((await scored(worse)).passed).toBe(false)
    expect((await scored(worse, update)).passed).toBe(false)
  })

  test('in one row where it was flaky fails nothing and is not recorded, so small falls add up', async () => {
    let calls = 0
    await scored((at) => (at ? 0.9 : 0.9 + (calls++ % 2) / 100), update)
    expect((await scored((at) => (at ? 0.9 : 0.7))).passed).toBe(true)
    expect((await scored((at) => (at ? 0.9 : 0.7), update)).passed).toBe(true)
    expect((await scored((at) => (at ? 0.9 : 0.6))).passed).toBe(false)
  })

  test('in rows that were edited too is refused by ratchet', async () => {
    const edited = { ...update, data: Array.from({ length: 10 }, (_, at) => ({ input: at, expected: 'more' })) }
    await scored(() => 1, update)
    expect((await scored(() => 0.85, edited)).passed).toBe(false)
    expect((await scored(() => 1, edited)).passed).toBe(true)
  })

  test('in every row fails the gate, and ratchet refuses it', async () => {
    await scored(() => 0.9, update)
    expect((await scored(() => 0.8)).passed).toBe(false)
    expect((await scored(() => 0.8, update)).passed).toBe(false)
  })
})
