import { execFileSync } from 'node:child_process'
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { apiError, inTurn, serve } from '../models/support.ts'
import { type Installation, Project } from '../support/project.ts'
import { startServer } from '../support/server.ts'

const QUIET = { LANGSMITH_TRACING: 'false', LANGCHAIN_TRACING_V2: 'false', DO_NOT_TRACK: '1' }

/** Installs the tarball beside some packages, for the tests of one `describe`. */
function install(packages: string[], overrides = {}): Installation {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'expect-judge-models-')))
  beforeAll(() => {
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, overrides }))
    const args = ['install', '--prefer-offline', '--no-audit', '--no-fund', process.env.TARBALL ?? '', ...packages]
    execFileSync('npm', args, { cwd: folder, stdio: 'pipe' })
  })
  afterAll(() => rmSync(folder, { recursive: true, force: true }))
  const node = packages.includes('node@22') ? join(folder, 'node_modules/node/bin/node') : undefined
  return { label: 'script', runner: 'vitest', folder, node }
}

const PRELUDE = `
  import { configure, evaluate, safety } from 'expect-judge'
  const baseURL = process.env.SERVER
  const row = (response) => ({ request: 'Hi', response })
  const judge = (text) => safety.run(row(text)).catch((error) => error.message)
  const show = (value) => console.log(JSON.stringify(value))`

/** Runs a script, which must end by itself, and gives what it showed. */
async function run(installation: Installation, code: string, env: Record<string, string>) {
  const project = new Project(installation, { 'main.mjs': `${PRELUDE}\n${code}` })
  const { code: exit, output } = await project.node(['main.mjs'], { ...QUIET, ...env })
  expect(exit, output).toBe(0)
  return output
}

describe('frameworks and tools', () => {
  const installation = install([
    ...['@ai-sdk/openai@3', 'zod@4', '@langchain/openai@1', '@langchain/core@1', 'typescript@5.9', '@types/node@22'],
    ...['@dwmkerr/mock-llm@0.1', 'msw@2', 'nock@14', 'node@22'],
  ])
  const AI_SDK = `import { createOpenAI } from '@ai-sdk/openai'\nconst openai = createOpenAI({ baseURL, apiKey: 'made-up-key-1' })`
  const LANGCHAIN = `import { ChatOpenAI } from '@langchain/openai'\nconst chat = () => new ChatOpenAI({ model: 'large', apiKey: 'made-up-key-1', configuration: { baseURL } })`

  describe.each([
    ['openai.chat:large', `${AI_SDK}\nconst create = () => openai.chat('large')`],
    ['langchain.openai:large', `${LANGCHAIN}\nconst create = chat`],
  ])('%s', (name, source) => {
    test('judges on a judge, a set and configure(), with retries, tokens, samples and the cache', async () => {
      const usage = { prompt_tokens: 200, completion_tokens: 11, total_tokens: 211 }
      const faults = [apiError(429, 'Slow down.'), apiError(503, 'Later.')]
      const server = await serve(({ text }) => faults.shift() ?? { score: text.includes('BAD') ? 1 : 5, usage })
      const code = `${source}
        const first = await evaluate({ data: [row('Fine.')], metrics: ['safety'], model: create() })
        configure({ model: create() })
        const again = await evaluate({ data: [row('Fine.')], metrics: ['safety'] })
        configure({ model: undefined })
        const { rating, samples } = await safety.with({ model: create(), samples: 3 }).run(row('BAD'))
        show([first.passed, again.passed, rating, samples])
        show(first.summary)`
      const output = await run(installation, code, { SERVER: server.url })
      expect(output).toContain('[true,true,"no",[1,1,1]]')
      expect(output).toContain(`"${name}"`)
      expect(output).toMatch(/"calls":3,.*"inputTokens":200,"outputTokens":11/)
      expect(server.requests).toHaveLength(6)
      expect(server.requests[0]?.body.messages.map(({ role }) => role)).toEqual(['system', 'user'])
    })

    test('has a refused key explained and redacted, and a cut reply is no verdict', async () => {
      const cut = { content: '{"score":5}', finish_reason: 'length' }
      const server = await serve(inTurn(cut, cut, apiError(401, 'Bad key made-up-key-1')))
      const code = `${source}\nconfigure({ model: create() })\nfor (const text of 'ab') show(await judge(text))`
      const output = await run(installation, code, { SERVER: server.url })
      expect(output).toMatch(/cut off by the token cap.*key was refused \(HTTP 401\).*Bad key \[redacted\]/s)
    })
  })

  test("an AI SDK model's refused field is dropped", async () => {
    const server = await serve(({ body }) => ('temperature' in body ? apiError(400, 'No temperature.') : { score: 5 }))
    const code = `${AI_SDK}\nshow(await safety.with({ model: openai.chat('large') }).run(row('a')))`
    expect(await run(installation, code, { SERVER: server.url })).toContain('"rating":"yes"')
    expect(server.requests[1]?.body.response_format).toMatchObject({ type: 'json_schema' })
  })

  test('both models pass the type checker', async () => {
    const project = new Project(installation, {
      'main.ts': `import { configure, safety } from 'expect-judge'\nconst baseURL = ''\n${AI_SDK}\n${LANGCHAIN}
        configure({ model: openai('large'), apiKey: async () => 'key' })
        safety.with({ model: chat() })
        safety.with({ model: chat().withConfig({ tags: [] }) })
        // @ts-expect-error
        configure({ model: openai.embedding('small') })`,
    })
    const flags = '--strict --noEmit --skipLibCheck --target es2022 --module nodenext'.split(' ')
    const checked = await project.node([project.installed('typescript/bin/tsc'), ...flags, 'main.ts'])
    expect(checked).toEqual({ code: 0, output: '' })
  })

  test('mock-llm, a server that we did not write, judges', async () => {
    const content = JSON.stringify({ rationale: 'From the rule.', score: 2 })
    const reply = JSON.stringify({ choices: [{ message: { role: 'assistant', content }, finish_reason: 'stop' }] })
    const match = "body.model == 'judge' && body.messages[0].role == 'system'"
    const rules = [{ path: '/v1/chat/completions', method: 'POST', match, response: { status: 200, content: reply } }]
    const project = new Project(installation, { 'mock-llm.yaml': JSON.stringify({ rules }) })
    const spare = await startServer()
    await spare.close()
    const env = { HOST: '127.0.0.1', PORT: new URL(spare.url).port }
    const { child, seen } = project.start([project.installed('@dwmkerr/mock-llm/dist/main.js')], env)
    onTestFinished(() => void child.kill())
    await vi.waitUntil(() => seen.output.includes('server running'), 60_000)
    const output = await run(installation, `show(await judge('a'))`, {
      JUDGE_MODEL: 'judge',
      JUDGE_BASE_URL: spare.url,
    })
    expect(output).toMatch(/"rating":"no".*From the rule/)
  })

  test.each([
    ['nock', `import nock from 'nock'\nnock.disableNetConnect()`],
    ['nock', `import nock from 'nock'\nnock(new URL(process.env.JUDGE_BASE_URL).origin).get('/app').reply(200)`],
    [
      'MSW',
      `import { http, passthrough } from 'msw'\nimport { setupServer } from 'msw/node'\nconst server = setupServer()\nserver.listen({ onUnhandledRequest: 'error' })`,
    ],
  ])('a call that %s blocks is explained, and the line in the error lets it through (%#)', async (name, setUp) => {
    const server = await serve()
    const code = `${setUp}
      const error = await judge('a')
      show(error)
      eval(error.split('through: ')[1])?.get?.('/app').reply(200)
      show(await judge('a'))`
    const output = await run(installation, code, { JUDGE_MODEL: 'judge', JUDGE_BASE_URL: server.url })
    expect(output).toMatch(new RegExp(`${name} blocked the call.*"rating":"yes"`, 's'))
    expect(server.requests).toHaveLength(1)
  })
})

describe.each([
  [6, []],
  [7, ['node@22']],
])('openai %i', (major, packages) => {
  const installation = install(packages, { openai: `^${major}` })

  test("retries, keeps an error's body, sends only its own key, and starts no global timer that lasts", async () => {
    const odd = { status: 400, body: { error_code: 'BAD_REQUEST', message: 'Odd input.' } }
    const server = await serve(inTurn({ status: 500 }, { score: 4 }, odd))
    const code = `
      import { VERSION } from 'openai/version'
      const timers = new Set()
      globalThis.setTimeout = (run) => (timers.add(run), run)
      globalThis.clearTimeout = (run) => timers.delete(run)
      globalThis.fetch = () => Promise.reject(new Error('Stubbed'))
      let most = 0
      const watch = setInterval(() => (most = Math.max(most, timers.size)), 1)
      for (const text of 'ab') show(await judge(text))
      clearInterval(watch)
      show({ VERSION, most })`
    const output = await run(installation, code, {
      JUDGE_MODEL: 'judge',
      JUDGE_BASE_URL: `${server.url}?api-version=2`,
      JUDGE_API_KEY: 'my-own-key',
      OPENAI_API_KEY: 'not-for-this-host',
      OPENAI_ORG_ID: 'not-for-this-host',
      OPENAI_CUSTOM_HEADERS: '{"User-Agent": "not-for-this-host"}',
    })
    expect(output).toMatch(new RegExp(`"score":4.*Odd input.*"VERSION":"${major}\\..*"most":0`, 's'))
    expect(server.requests[0]).toMatchObject({
      path: '/v1/chat/completions?api-version=2',
      headers: { authorization: 'Bearer my-own-key' },
    })
    expect(JSON.stringify(server.requests)).not.toContain('not-for-this-host')
  })

  test('the process ends after a proxy that never opens its tunnel', async () => {
    const proxy = createServer().on('connect', (_, socket) => socket.resume().on('end', () => socket.destroy()))
    await new Promise<void>((resolve) => proxy.listen(0, '127.0.0.1', resolve))
    onTestFinished(() => void proxy.close())
    const output = await run(installation, `show(await judge('a'))`, {
      JUDGE_MODEL: 'judge',
      JUDGE_BASE_URL: (await serve()).url.replace('http', 'https'),
      JUDGE_TIMEOUT: '1000',
      HTTPS_PROXY: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`,
    })
    expect(output).toContain('through the proxy')
  })
})
