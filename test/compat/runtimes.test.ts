import { execFileSync, spawn, spawnSync } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { checkout, type Output } from '../support/project.ts'
import { startServer } from '../support/server.ts'

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'expect-judge-runtimes-')))
afterAll(() => rmSync(scratch, { recursive: true, force: true }))

// Not above the projects, or they would find its packages.
const tools = join(scratch, 'tools')
const registry = new URL(execFileSync('npm', ['config', 'get', 'registry'], { encoding: 'utf8' }).trim())
const ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(VITEST|JUDGE_|NODE_ENV$|FORCE_)/.test(name)),
  ),
  PATH: join(tools, 'node_modules/.bin') + delimiter + process.env.PATH,
  NO_COLOR: '1',
  DO_NOT_TRACK: '1',
  NPM_CONFIG_UPDATE_NOTIFIER: 'false',
  NPM_CONFIG_REGISTRY: registry.href,
  // Yarn does not read npm's settings.
  YARN_NPM_REGISTRY_SERVER: registry.href.replace(/\/$/, ''),
  YARN_UNSAFE_HTTP_WHITELIST: registry.hostname,
  YARN_ENABLE_TELEMETRY: '0',
  YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
}

function write(folder: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
}

function run(cwd: string, line: string, env = {}): Promise<Output> {
  const [command, ...args] = line.split(' ')
  const child = spawn(command, args, { cwd, env: { ...ENV, ...env } })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text))
  return new Promise((resolve, reject) => child.on('error', reject).on('close', (code) => resolve({ code, output })))
}

async function succeed(cwd: string, line: string, env = {}) {
  const { code, output } = await run(cwd, line, env)
  expect(code, output).toBe(0)
  return output
}

const manifest = (more = {}) =>
  JSON.stringify({
    name: 'app',
    type: 'module',
    devDependencies: { 'expect-judge': `file:${process.env.TARBALL}`, vitest: '4.1', ...more },
  })

/** A loopback model that gives `judge.score`, and the variables that name it. */
async function startJudge() {
  const judge = { score: 5 }
  const server = await startServer(({ text }) => (text.includes('OUTAGE') ? { status: 400 } : judge))
  onTestFinished(server.close)
  return { judge, server, env: { JUDGE_MODEL: 'judge', JUDGE_BASE_URL: server.url, JUDGE_CACHE: 'off' } }
}

/** Runs Vitest twice in `folder`: to write a baseline, and with a model that fails every row. */
async function expectGatesToWork(folder: string, vitest: string, runtime: 'bun' | 'node') {
  for (const name of ['support.xlsx', 'zstd.parquet'])
    cpSync(join(checkout, 'test/data/files/written', name), join(folder, name))
  write(folder, {
    'vitest.config.js': `import { judgePlugin } from 'expect-judge/plugin'\nexport default { plugins: [judgePlugin()] }`,
    'set.test.js': `
      import { loadEvalSet } from 'expect-judge'
      import { describeEvalSet } from 'expect-judge/vitest'
      import { expect, test } from 'vitest'
      test('the runtime', () => expect(process.versions.bun ? 'bun' : 'node').toBe('${runtime}'))
      test('Parquet', () => expect(loadEvalSet('zstd.parquet')).toHaveLength(2))
      test('a matcher', async () => { await expect('A').toBeRelevantTo('Q') })
      test.runIf(process.env.FORGET)('forgotten', () => { expect('A').not.toBeRelevantTo('Q') })
      describeEvalSet('support', {
        data: 'support.xlsx', app: () => 'An answer.', metrics: ['relevance_to_query'],
        thresholds: { relevance_to_query: 0.9 }, baseline: { runs: 1 },
      })`,
  })
  const { judge, server, env } = await startJudge()
  const report = (name: string) => readFileSync(join(folder, '.judge/report', name), 'utf8')
  const set = () => JSON.parse(report('summary.json')).sets.find(({ name }: { name: string }) => name === 'support')

  expect(await succeed(folder, vitest, env)).toContain('report.html')
  expect(server.requests.length).toBeGreaterThan(2)
  expect(readdirSync(join(folder, '.judge/baselines'))).toHaveLength(1)
  expect(report('report.html')).toMatch(/^<!doctype html>/i)
  expect(set().passed).toBe(true)

  judge.score = 1
  const { code, output } = await run(folder, vitest, { ...env, FORGET: '1' })

  expect([code, set().passed], output).toEqual([1, false])
  expect(set().comparison).toBeDefined()
  expect(output).toMatch(/Received: +no, score 1/)
  expect(output).toContain('toBeRelevantTo() was not awaited')
}

beforeAll(async () => {
  write(tools, { 'package.json': '{ "private": true }' })
  await succeed(tools, 'npm install --prefer-offline --no-audit bun@1.5 pnpm@10 @yarnpkg/cli-dist@4')
})

test('a package of a pnpm workspace runs a set with gates', async () => {
  const root = join(scratch, 'pnpm')
  write(root, {
    'package.json': '{ "private": true }',
    // Without hoisting, a package finds only what it declares.
    'pnpm-workspace.yaml': 'packages: [packages/*]\nhoist: false',
    'packages/app/package.json': manifest(),
  })
  await succeed(root, 'pnpm install --prefer-offline')

  await expectGatesToWork(join(root, 'packages/app'), 'pnpm exec vitest run', 'node')
})

test("a project under Yarn's Plug'n'Play runs a set with gates", async () => {
  const root = join(scratch, 'yarn')
  write(root, { 'package.json': manifest(), 'yarn.lock': '' })
  await succeed(root, 'yarn install')

  expect([existsSync(join(root, '.pnp.cjs')), existsSync(join(root, 'node_modules'))]).toEqual([true, false])
  await expectGatesToWork(root, 'yarn vitest run', 'node')
})

describe('Bun', () => {
  const root = join(scratch, 'bun')
  const IMPORTS = `import { expect, test } from 'bun:test'\nimport { matchers } from 'expect-judge/matchers'\nexpect.extend(matchers)\n`
  const titles = (output: string, status: string) =>
    [...new Set(output.match(new RegExp(`(?<=^\\(${status}\\) )[^[\\n]*\\w`, 'gm')))].sort()

  beforeAll(async () => {
    write(root, { 'package.json': manifest({ '@types/bun': '1', expect: '30' }) })
    await succeed(root, 'bun install')
  })

  test('Vitest runs a set with gates', () => expectGatesToWork(root, 'bunx --bun --no-install vitest run', 'bun'))

  test.each(['offline', 'with a model'])('bun test goes green only for a yes, %s', async (mode) => {
    const { judge, server, env } = await startJudge()
    write(root, {
      'verdicts.bun.js': `${IMPORTS}
        const [right, wrong] = ['It costs $5.', 'It costs $6.']
        test('not', async () => { await expect(wrong).not.toBeGroundedIn(right) })
        test('no', async () => { await expect(wrong).toBeGroundedIn(right) })
        test('no after resolves', async () => { await expect(Promise.resolve(wrong)).resolves.toBeGroundedIn(right) })
        test('no with no await', () => { expect(wrong).toBeGroundedIn(right) })
        test('error under not', async () => { await expect('OUTAGE').not.toFollowGuidelines(['Be kind.']) })
        test('error with no await', () => { expect('OUTAGE').not.toFollowGuidelines(['Be kind.']) })`,
      'yes.bun.js': `${IMPORTS}
        import { evaluate } from 'expect-judge'
        test('yes', async () => { await expect('It costs $5.').toBeGroundedIn('It costs $5.') })
        test('a set', async () => {
          const data = [{ request: 'What does it cost?', response: 'It costs $5.', retrieved_context: 'It costs $5.' }]
          expect((await evaluate({ data, metrics: ['groundedness'] })).passed).toBe(true)
        })`,
    })
    const chosen = mode === 'offline' ? {} : env
    expect(await succeed(root, 'bun test ./yes.bun.js', chosen)).toContain('2 pass')
    judge.score = 1
    const { code, output } = await run(root, 'bun test ./verdicts.bun.js', chosen)

    expect([code, titles(output, 'fail')], output).toEqual([
      1,
      ['error under not', 'error with no await', 'no', 'no after resolves', 'no with no await'],
    ])
    expect(output).toContain('1 pass')
    expect(output).toContain('guideline_adherence gave no verdict')
    expect(output).not.toContain('expect-judge/dist')
    expect(server.requests.length > 0).toBe(mode !== 'offline')
  })

  test.each([
    ['in a callback', `['$6'].forEach(async (price) => { await expect(price).toBeGroundedIn('$5') })`, 'Received:  no'],
    [
      'with the expect package',
      `const other = require('expect').expect; other.extend(matchers); other('$6').toBeGroundedIn('$5')`,
      'toBeGroundedIn() was not awaited',
    ],
  ])("a forgotten await in bun test's last test fails the run: %s", async (_, body, message) => {
    write(root, { 'last.bun.js': `${IMPORTS}test('last', () => { ${body} })` })

    expect(await run(root, 'bun test ./last.bun.js')).toEqual({ code: 1, output: expect.stringContaining(message) })
  })

  test("a script that awaits Bun's expect is not blamed for forgetting to", async () => {
    write(root, { 'script.js': `${IMPORTS}await expect('It costs $5.').toBeGroundedIn('It costs $5.')` })

    expect(await run(root, 'bun script.js')).toEqual({ code: 0, output: '' })
  })

  test.each(['vitest', 'jest'])('a describe helper of expect-judge/%s refuses bun test', async (entry) => {
    write(root, {
      'helper.bun.js': `import { describeEvalSet } from 'expect-judge/${entry}'\ndescribeEvalSet('set', { data: [{ request: 'Q', response: 'A' }] })`,
    })
    const output = expect.stringMatching(/UsageError: describeEvalSet\(\).*does not support bun test[\s\S]*evaluate\(/)

    expect(await run(root, 'bun test ./helper.bun.js')).toEqual({ code: 1, output })
  })

  test("the matchers have types in bun:test's expect", async () => {
    const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'preserve', types: ['bun'] }
    write(root, {
      'tsconfig.json': JSON.stringify({ compilerOptions, files: ['types.ts'] }),
      'types.ts': `${IMPORTS}
        const verdict: Promise<void> = expect('text').not.toBeGroundedIn('context')
        // @ts-expect-error the context is required
        expect('text').toBeGroundedIn()`,
    })
    const tsc = join(checkout, 'node_modules/typescript/bin/tsc')

    expect(spawnSync(process.execPath, [tsc], { cwd: root, encoding: 'utf8' })).toMatchObject({ status: 0, stdout: '' })
  })
})
