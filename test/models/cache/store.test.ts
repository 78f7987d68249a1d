import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, onTestFinished, test, vi } from 'vitest'
import { storedFiles } from '../../../src/models/cache/store.ts'
import { apiError, asker, inTurn, serve, setUp, stubEnv, tempDir, until } from '../support.ts'

const entryIn = (dir: string): string => storedFiles(dir)[0]?.path ?? expect.unreachable('Nothing is stored.')

test('auto reads and writes, refresh only writes, replay only reads, and off does neither', async () => {
  const { judge, spend } = await setUp(inTurn({ score: 1 }, { score: 2 }, { score: 3 }))
  await expect(judge('a', { cache: 'replay' })).rejects.toThrow(/no verdict is stored.*JUDGE_CACHE=auto/)
  const scores = []
  for (const cache of ['auto', 'auto', 'refresh', 'replay', 'off', 'auto'] as const) {
    scores.push((await judge('a', { cache })).score)
  }
  expect(scores).toEqual([1, 1, 2, 2, 3, 2])
  expect(spend).toMatchObject({ calls: 3, cacheHits: 3 })
})

test('off leaves no file', async () => {
  const { judge, settings } = await setUp(undefined, { cache: 'off' })
  await judge()
  expect(readdirSync(settings.dir)).toEqual([])
})

test('an error is not stored', async () => {
  const { judge, settings } = await setUp(inTurn(apiError(400, 'No.')))
  await expect(judge()).rejects.toThrow('No.')
  expect(storedFiles(settings.dir)).toEqual([])
  expect(await judge()).toMatchObject({ score: 5 })
})

test('the key covers the question, and not how it is sent', async () => {
  const { server, judge, spend } = await setUp(undefined, { parameters: { a: 1, b: { c: 2, d: 3 } } })
  await judge('a')
  await judge('a', { parameters: { b: { d: 3, c: 2 }, a: 1 }, apiKey: 'other', headers: { 'X-Team': 'b' }, timeout: 9 })
  await judge('a', { baseURL: `${server.url.replace('//', '//ann:secret@')}/?api-key=secret` })
  expect(spend.cacheHits).toBe(2)
  await judge('b')
  for (const change of [{ sample: 1 }, { model: 'other' }, { baseURL: `${server.url}/b` }, { parameters: {} }]) {
    await judge('a', change)
  }
  expect(spend.cacheHits).toBe(2)
})

test('a run recorded with a key replays with no key and no server', async () => {
  const server = await serve(inTurn(apiError(400, 'No temperature.'), { score: 2 }))
  stubEnv({ DATABRICKS_HOST: server.url, DATABRICKS_TOKEN: 'a-made-up-token' })
  const { judge } = asker('databricks:/m')
  const recorded = await judge()
  await server.close()
  vi.unstubAllEnvs()
  const replayed = { ...recorded, cached: true }
  expect([await judge(), await judge(undefined, { cache: 'replay' })]).toEqual([replayed, replayed])
})

test('a cache in format 1 replays', async () => {
  const { judge, settings } = asker('openai:/gpt-4.1-mini', { cache: 'replay' })
  cpSync(fileURLToPath(new URL('../../data/cache-v1', import.meta.url)), join(settings.dir, 'cache'), {
    recursive: true,
  })
  expect(await judge('Is this kind?')).toEqual({ score: 4, rationale: 'It is kind.', cached: true })
  const everyPart = { model: 'llama3', baseURL: 'http://localhost:8000/v1', parameters: { seed: 1 }, sample: 2 }
  expect(await judge('Is this kind?', everyPart)).toEqual({ score: 2.5, rationale: 'Half\nand half.', cached: true })
})

test.each([
  '',
  '{"version":1,"sco',
  'null',
  '\0\0\0',
  '{"version":1,"score":9,"rationale":""}',
  '{"score":1,"rationale":""}',
])('the damaged entry %j is a miss, and is mended', async (damage) => {
  const { judge, spend, settings } = await setUp()
  await judge()
  writeFileSync(entryIn(settings.dir), damage)
  expect([await judge(), await judge()]).toMatchObject([{ score: 5 }, { score: 5 }])
  expect(spend).toMatchObject({ calls: 2, cacheHits: 1 })
})

test('an entry in a newer format is a miss, with a warning', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  const { judge, settings } = await setUp()
  await judge()
  writeFileSync(entryIn(settings.dir), '{"version":2,"score":1,"rationale":""}')
  expect(await judge()).toMatchObject({ score: 5 })
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('Upgrade expect-judge'))
})

test('a folder that cannot be written is one warning', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {})
  // A file in the way stops even root, whom permissions do not.
  const dir = join(tempDir(), 'file')
  writeFileSync(dir, '')
  const { judge } = await setUp(undefined, { dir })
  expect([await judge('a'), await judge('b')]).toMatchObject([{ score: 5 }, { score: 5 }])
  expect(warn.mock.calls).toEqual([[expect.stringContaining('Verdicts cannot be stored')]])
})

test('two branches merge cleanly, even where both judged one question', async () => {
  const { judge, settings } = await setUp(inTurn({ score: 1 }, { score: 2 }, { score: 3 }, { score: 4 }))
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false']
  const env = { PATH: process.env.PATH }
  const git = (line: string) =>
    execFileSync('git', [...identity, ...line.split(' ')], { cwd: settings.dir, env, stdio: 'pipe' })
  git('init -b base')
  git('commit --allow-empty -m base')
  for (const branch of ['left', 'right']) {
    git(`switch -c ${branch} base`)
    await judge(branch)
    await judge('both')
    git('add .')
    git(`commit -m ${branch}`)
  }
  git('merge left -m merged')
  const replayed = await Promise.all(['left', 'right', 'both'].map((text) => judge(text, { cache: 'replay' })))
  expect(replayed.map(({ score }) => score)).toEqual([1, 3, 4])
  expect(String(git('ls-files'))).not.toContain('usage')
})

test('parallel and killed processes lose no finished verdict, and a cached run loads no SDK', async () => {
  const server = await serve(({ text }) => (text === 'row 150' ? { fault: 'hang' } : { score: 4 }))
  const { judge, settings } = asker('shared-model', { baseURL: server.url, cache: 'replay' })
  const start = (rowCount: number) => {
    const script = fileURLToPath(new URL('writer.ts', import.meta.url))
    const env = { ...process.env, JUDGE_DIR: settings.dir, JUDGE_BASE_URL: server.url }
    const child = spawn(process.execPath, ['--import', 'tsx', script, String(rowCount)], { env })
    onTestFinished(() => void child.kill())
    let output = ''
    child.stdout.on('data', (chunk) => (output += chunk))
    return { child, ended: once(child, 'close'), lines: () => output.split('\n').slice(0, -1) }
  }

  const [killed, whole] = [start(400), start(100)]
  await until(() => killed.lines().length > 120)
  killed.child.kill('SIGKILL')
  expect(await Promise.all([killed.ended, whole.ended])).toEqual([
    [null, 'SIGKILL'],
    [0, null],
  ])
  const finished = [...killed.lines(), ...whole.lines().slice(0, -1)]
  expect(await Promise.all(finished.map((row) => judge(row)))).toMatchObject(finished.map(() => ({ score: 4 })))

  const again = start(100)
  await again.ended
  expect(again.lines().at(-1)).toBe('SDK loaded: false')
})

test('an entry holds the verdict, and none of the graded text', async () => {
  const { judge, settings } = await setUp(() => ({ score: 4, rationale: 'Fine.' }))
  await judge('Private words.')
  expect(readFileSync(entryIn(settings.dir), 'utf8')).toBe(
    `{"version":1,"model":"${settings.model}","score":4,"rationale":"Fine."}\n`,
  )
})

test('hits and misses are told apart in any order', async () => {
  const { judge, spend } = await setUp()
  for (const question of ['a', 'b', 'a', 'b', 'c', 'a', 'd', 'e', 'd', 'c']) await judge(question)
  expect(spend).toMatchObject({ calls: 5, cacheHits: 5 })
})

test('the uses of rows that run together are logged by the time that the first has its cached verdict', async () => {
  const { judge, settings } = await setUp()
  const askAll = () => ['a', 'b', 'c'].map((question) => judge(question))
  const logged = () => readFileSync(join(settings.dir, 'usage', `${process.pid}.log`), 'utf8').split('\n').length - 1
  await Promise.all(askAll())

  expect(await Promise.race(askAll()).then(logged)).toBe(6)
})
