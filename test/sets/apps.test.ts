import { expect, test } from 'vitest'
import { evaluate } from '../../src/index.ts'
import { meanInterval, pairedInterval } from '../../src/measures/intervals.ts'
import { compareApps } from '../../src/sets/apps/compare.ts'
import { planApps } from '../../src/sets/apps/plan.ts'
import { judgeNamed, questions } from '../gates/support.ts'
import { published, reportOf } from '../report/support.ts'

const wrongOn = (rows: number) => (request: string) => ({
  response: Number(request) < rows ? 'a' : 'fine',
  usage: { prompt_tokens: 100 + rows + (Number(request) % 2), completion_tokens: 0 },
})

function reportsOf(apps: object, options = {}) {
  const plans = planApps(
    'bot',
    { data: questions(20), apps, metrics: [], judges: [judgeNamed('a')], ...options } as never,
    'bot',
  )
  return Promise.all(plans.map(async (plan) => ({ ...(await reportOf(plan)), group: plan.group })))
}

test('each app is a set, and is compared with the first', async () => {
  const reports = await reportsOf({
    old: wrongOn(10),
    same: wrongOn(10),
    near: wrongOn(8),
    good: wrongOn(5),
    best: wrongOn(0),
    bad: wrongOn(20),
  })
  const [{ name, sets, figures }] = compareApps(reports.toReversed())

  expect([name, sets[1], figures.map((figure) => figure.name)]).toEqual([
    'bot',
    'bot / same',
    ['a', 'overall', 'latency', 'tokens'],
  ])
  expect(figures[0].apps.map(({ value, difference }) => [value, difference?.value, difference?.certainty])).toEqual([
    [0.5, undefined, undefined],
    [0.5, 0, 'same'],
    [0.6, 0.1, 'unclear'],
    [0.75, 0.25, 'likely'],
    [1, 0.5, 'real'],
    [0, -0.5, 'real'],
  ])
  expect(figures[3].apps[4]).toMatchObject({ value: 100.5, difference: { value: -10, pairs: 20, certainty: 'real' } })
  const { printed, read } = published(reports)
  expect(printed).toMatch(
    /bot: 6 apps, each against old[\s\S]*good +75\.0% +\+25\.0 +\+1\.2 to \+44\.3 +likely better[\s\S]*best +101 +-10 +-10 to -10 +fewer/,
  )
  expect(read('summary.md')).toContain('| bad | 0.0% | -50.0 |')
  expect(JSON.parse(read('summary.json')).apps[0].apps).toHaveLength(6)
  expect(compareApps(reports.slice(0, 1))).toEqual([])
})

test('an app that throws, or retrieves nothing, does not lead the table', async () => {
  const fact = 'The kettle warranty lasts 2 years.'
  const data = questions(8).map((row) => ({ ...row, expected_response: fact }))
  const apps = {
    first: (request) => ({ response: fact, retrieved_context: [request === '0' ? 'Closed on Monday.' : fact] }),
    throws: (request) => (request < '4' ? JSON.parse('') : { response: fact, retrieved_context: [fact] }),
    bare: () => fact,
  }
  const [{ figures }] = compareApps(await reportsOf(apps, { data, metrics: undefined, judges: [] }))
  const figure = (name: string) => figures.find((one) => one.name === name)?.apps

  expect(figure('groundedness')).toMatchObject([
    { value: 7 / 8 },
    { value: 0.5 },
    { value: undefined, difference: { value: -7 / 8 } },
  ])
  expect(figure('overall')?.[2]).toMatchObject({ value: 0, difference: { value: -7 / 8 } })
})

/** The reports of apps that took these seconds on each row. */
async function timed(...seconds: (number | undefined)[][]) {
  const apps = Object.fromEntries(seconds.map((_, at) => [`app${at}`, () => 'fine']))
  const reports = await reportsOf(apps, { data: questions(3) })
  for (const [app, { results }] of reports.entries()) {
    for (const [at, result] of results.entries()) result.latencySeconds = seconds[app][at]
  }
  return reports
}

test('latency is compared on the rows that both apps timed, and 25 ms or less is no clear difference', async () => {
  const reports = await timed([0, 0, undefined], [1, 1, 9], [0.025, 0.025], [undefined, 2, 2], [])
  const [{ figures }] = compareApps(reports)

  expect(figures.map(({ name }) => name)).toEqual(['a', 'overall', 'latency'])
  expect(figures[2].apps.map(({ difference }) => difference)).toEqual([
    undefined,
    { value: 1, interval: [0.975, 1.025], pairs: 2, certainty: 'real' },
    { value: 0.025, interval: [0, 0.05], pairs: 2, certainty: 'unclear' },
    { value: 2, pairs: 1, certainty: 'unclear' },
    undefined,
  ])
  expect(compareApps(await timed([0.025, 0.025], [0, 0]))[0].figures[2].apps[1].difference?.certainty).toBe('unclear')
})

test('only the rows that both apps ran are paired', async () => {
  const reports = await timed([], [])
  reports[0].results.pop()

  expect(compareApps(reports)[0].figures[0].apps[1]).toMatchObject({ value: 1, difference: { value: 0, pairs: 2 } })
})

test('a measure that only a later app has keeps its title, comes before overall, and has no difference', async () => {
  const reports = await timed([], [])
  const [, later] = await reportsOf(
    { a: () => 'fine', b: () => 'fine' },
    { data: questions(3), judges: [judgeNamed('b')] },
  )
  later.summary.measures[0].title = 'b, by wording'
  const [{ figures }] = compareApps([reports[0], { ...later, group: reports[1].group }])

  expect(figures.slice(0, 3).map(({ name, title }) => title ?? name)).toEqual(['a', 'b, by wording', 'overall'])
  expect(figures[1].apps).toEqual([{}, { value: 1 }])
})

test('two sets of one name are compared apart, and a set with one app is left out', async () => {
  const app = () => 'fine'
  const data = questions(1)
  const [first, second] = [await reportsOf({ a: app, b: app }, { data }), await reportsOf({ c: app, d: app }, { data })]
  const plain = await reportsOf(undefined as never, { data, app })

  expect(plain.map(({ summary, group }) => [summary.name, group])).toEqual([['bot', undefined]])
  expect(compareApps([...plain, ...first, ...second]).map(({ apps }) => apps.join())).toEqual(['a,b', 'c,d'])
})

test('the intervals are those of the textbooks', () => {
  // Student's own example: the differences in hours of sleep under two drugs.
  expect(meanInterval([1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4])).toEqual([
    expect.closeTo(0.7, 2),
    expect.closeTo(2.46, 2),
  ])
  expect([meanInterval([1, 3])?.[1], meanInterval([1])]).toEqual([expect.closeTo(14.706), undefined])
  const [up, down, size] = [6 / 22, 2 / 22, 22]
  const half = 1.959964 * Math.sqrt((up + down - (up - down) ** 2) / size)
  expect(pairedInterval([...Array(5).fill(1), -1, ...Array(14).fill(0)])).toEqual([
    expect.closeTo(up - down - half, 5),
    expect.closeTo(up - down + half, 5),
  ])
})

test.each([
  [{ apps: {} }, 'bot: "apps" must be an object of apps by name'],
  [{ apps: { a: 'prompt' } }, 'apps["a"] must be a function'],
  [{ apps: { a: () => '' }, app: () => '' }, 'both "app" and "apps"'],
])('%j is refused', (options, message) => {
  expect(() => planApps('bot', { data: questions(1), ...options } as never, 'bot')).toThrow(message)
})

test('evaluate says where apps belongs', async () => {
  await expect(evaluate({ data: questions(1), apps: {} } as never)).rejects.toThrow('an option of describeEvalSet')
})
