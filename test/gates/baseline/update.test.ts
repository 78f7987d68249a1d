import { readFileSync } from 'node:fs'
import { describe, expect, test, vi } from 'vitest'
import { defineJudge } from '../../../src/index.ts'
import { useModel } from '../../support/model.ts'
import { failures, judgeNamed, useFolder } from '../support.ts'
import { judges, run } from './support.ts'

const folder = useFolder()

describe('a new baseline', () => {
  test('runs each row three times, and keeps each run of a rating that isFlaky', async () => {
    const { asked, summary } = await run(2, (at, again) => (at === 1 && again === 1 ? 'a' : 'fine'), {
      judges: [judges[0]],
    })

    expect(asked).toEqual([3, 3])
    expect(folder.baseline()).toMatchObject({
      version: 3,
      runs: 3,
      rows: [{ ratings: { a: 'yes', overall: 'yes' } }, { ratings: { a: ['yes', 'no', 'yes'] }, response: 'fine' }],
    })
    expect(summary.notices).toEqual([
      expect.stringMatching(
        /^Wrote the baseline .*set\.json from 3 runs of each row: a 100\.0%, overall 100\.0%\. Commit it\.$/,
      ),
      '1 row is flaky: r1',
    ])
    expect(folder.printed).toEqual([expect.stringContaining('Wrote the baseline')])
  })

  test.each([1, 2, 5])('takes runs: %i', async (runs) => {
    expect((await run(2, undefined, { baseline: { runs } })).asked).toEqual([runs, runs])
    expect(folder.baseline().runs).toBe(runs)
  })

  test('says what it accepts', async () => {
    await run(4, (at) => (at === 3 ? 'b' : 'fine'), { judges: judges.slice(0, 3) })
    const { summary } = await run(5, (at) => (at < 2 ? 'a' : 'fine'), { judges: judges.slice(0, 3), update: true })

    expect(summary.notices).toEqual([
      expect.stringContaining('a 60.0% (was 100.0%), b 100.0% (was 75.0%), c 100.0%, overall 60.0% (was 75.0%).'),
      'The new baseline accepts 2 rows that got worse: r0, r1',
      'The new baseline records 1 row that got better: r3',
      '1 row added since the baseline, not paired: r4',
    ])
    expect(
      (await run(5, (at) => (at < 2 ? 'a' : 'fine'), { judges: judges.slice(0, 3), update: true })).summary.notices,
    ).toEqual([expect.stringContaining('is up to date')])
  })

  test.each([
    ['no row passes', () => 'a', {}, 1],
    ['the set failed another gate', (at) => (at ? 'fine' : 'a'), { thresholds: { a: 0.9 } }, 1],
    ['1 row failed', (at) => (at ? 'fine' : 'a'), { judges: [judgeNamed('a', { strict: true })] }, 1],
    ['1 row had an error', (at) => (at ? 'fine' : 'a!'), { maxErrorRate: 0.5 }, 2],
    ['a repeated run of a row had an error (a: Refused.)', (_, again) => (again >= 2 ? 'a!' : 'fine'), {}, 4],
    [
      'the set failed another gate',
      (_, again) => (again === 2 ? 'a' : 'fine'),
      { judges: [judgeNamed('a', { strict: true })] },
      3,
    ],
    ['the set failed another gate', () => 'fine', { sabotage: ['empty'] }, 3],
    ['nothing was judged', () => 'fine', { judges: [] }, 1],
  ])('is not written, even under -u, where %s (%#)', async (reason, answer, options, runs) => {
    // With fewer runs than the update wants, every row is recorded again.
    await run(4, undefined, { baseline: { runs: 2 } })
    const before = readFileSync(folder.path(), 'utf8')
    const refused = await run(4, answer, { ...options, update: true })

    expect(failures(refused)).toContainEqual(expect.stringContaining(`No baseline was written, since ${reason}`))
    expect([refused.passed, refused.asked[0], readFileSync(folder.path(), 'utf8')]).toEqual([false, runs, before])
  })

  test('keeps no answer that no_pii rejected, none with responses: false, and no key', async () => {
    vi.stubEnv('OPENAI_API_KEY', 'sk-test-0123456789abcdef')
    const answers = ['Hello.', 'Write to mara.lind@postbox.example', 'Use sk-test-0123456789abcdef']
    const options = { judges: [], metrics: ['no_pii'], thresholds: { no_pii: 0.1 }, update: true }
    await run(2, (at) => answers[at], options)
    expect(folder.baseline().rows.map(({ response }) => response)).toEqual(['Hello.', undefined])

    await run(3, (at) => answers[at], { update: true })
    expect(folder.baseline().rows[2].response).toMatch(/^Use (?!sk-test)/)
    await run(2, (at) => answers[at], { baseline: { responses: false }, update: true })
    expect(readFileSync(folder.path(), 'utf8')).not.toContain('response')
  })
})

test('a cache that holds only the first run makes a baseline of one run under replay', async () => {
  await useModel()
  vi.stubEnv('JUDGE_CACHE', 'auto')
  const options = { judges: [defineJudge({ name: 'polite', prompt: '{response}' })] }
  await run(2, undefined, { ...options, baseline: false })
  vi.stubEnv('JUDGE_CACHE', 'replay')
  const { passed, summary } = await run(2, undefined, options)

  expect([passed, folder.baseline().runs, summary.notices[1]]).toEqual([true, 1, expect.stringContaining('less sharp')])
})
