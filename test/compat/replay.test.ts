import { execFileSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { checkout, type Installation, Project } from '../support/project.ts'
import { startServer } from '../support/server.ts'

const RELEASE = 'ac583eb'

/** The package built in `source`, as an install leaves it, above a link to the checkout's other packages. */
function installed(source: string, folder: string): Installation {
  for (const name of ['dist', 'package.json', 'jest-preset.cjs']) {
    cpSync(join(source, name), join(folder, 'node_modules/expect-judge', name), { recursive: true })
  }
  return { label: folder, runner: 'vitest', folder }
}

/** Builds the release from the repository's history. */
function installBoth(): Installation[] {
  const scratch = join(dirname(process.env.TARBALL as string), 'replay')
  const source = join(scratch, 'source')
  mkdirSync(source, { recursive: true })
  symlinkSync(join(checkout, 'node_modules'), join(scratch, 'node_modules'), 'junction')
  execFileSync('git', ['archive', '--output', join(scratch, 'release.tar'), RELEASE], { cwd: checkout })
  execFileSync('tar', ['-xf', '../release.tar'], { cwd: source })
  execFileSync('npm', ['run', 'build'], { cwd: source, stdio: 'pipe' })
  execFileSync('tar', ['-xzf', process.env.TARBALL as string], { cwd: scratch })
  return [installed(source, join(scratch, 'release')), installed(join(scratch, 'package'), join(scratch, 'new'))]
}

const FILES = {
  'stored.csv': `question,answer,contexts,ground_truth,topic
How long?,Two years,"['It lasts two years', 'a | b']",2 years,warranty
Which colour?,BAD,"[""Red""]",Red,range
`,
  'mlflow.jsonl': `{"inputs":{"question":"Why?"},"outputs":{"response":"Because","retrieved_context":[{"doc_uri":"a.md","content":"So"}]},"expectations":{"expected_facts":["a","b"],"guidelines":{"tone":["Be kind"]}}}
{"inputs":{"messages":[{"role":"user","content":"Hi"},{"role":"assistant","content":null,"tool_calls":[{"id":"1"}]},{"role":"user","content":"And?"}]},"outputs":{"choices":[{"message":{"role":"assistant","content":"Yes"}}]},"retrieved_context":["So"]}
`,
  'evals.test.js': `
    const said = { role: 'assistant', content: 'Fine' }
    const replies = {
      text: 'Fine',
      wrapped: { response: 'Fine', retrieved_context: [{ pageContent: 'Doc', metadata: { source: 'a.md' } }], took: 3 },
      chain: { input: 'Q', answer: 'Fine', context: [{ pageContent: 'Doc' }] },
      completion: { object: 'chat.completion', choices: [{ message: said }], usage: { prompt_tokens: 7, completion_tokens: 3 } },
      calls: { choices: [{ message: { role: 'assistant', content: null, tool_calls: [{ id: '1', function: { name: 'f', arguments: '{}' } }] } }] },
      responses: { object: 'response', output: [{ type: 'reasoning' }, { type: 'message', role: 'assistant', content: [{ type: 'output_text', text: 'Fine' }] }] },
      anthropic: { type: 'message', role: 'assistant', stop_reason: 'end_turn', content: [{ type: 'text', text: 'One' }, { type: 'text', text: 'Two' }] },
      gemini: { candidates: [{ content: { role: 'model', parts: [{ text: 'Hm', thought: true }, { text: 'Fine' }] } }] },
      ollama: { model: 'm', done: true, message: said },
      sdk: { text: 'Fine', finishReason: 'stop', response: { id: 'r' } },
      graph: { messages: [{ type: 'human', content: 'Q' }, { type: 'ai', content: 'Fine' }] },
      content: { content: 'Fine', usage: { input_tokens: 1 } },
      structured: { answer: 'Fine', confidence: 1 },
      list: ['red', 'green'],
    }
    const inLanguage = defineJudge({
      name: 'in_language',
      prompt: 'Is {response} in {target}, as {conversation} is?',
      variables: ['target', 'conversation'],
      examples: ['yes', 'no'].map((rating) => ({ response: rating, target: 'en', conversation: 'x', 'response/llm_judged/in_language/rating': rating })),
    })
    const gates = { baseline: true, thresholds: { overall: 0.5 } }
    describeEvalSet('stored', { data: 'stored.csv', baseline: true, thresholds: { safety: 0.5 } })
    describeEvalSet('mlflow', { data: 'mlflow.jsonl', globalGuidelines: ['Be brief'], ...gates })
    // Under a gate, a row with no context beside rows that have one is judged against an empty one, so they stay apart.
    const retrieving = ['wrapped', 'chain']
    const requests = { retrieving, generating: Object.keys(replies).filter((name) => !retrieving.includes(name)) }
    for (const [name, list] of Object.entries(requests)) {
      describeEvalSet(name, {
        data: list.map((request) => ({ request, target: 'en', conversation: 'small talk' })),
        app: (request) => replies[request],
        judges: [inLanguage, no_pii],
        ...gates,
      })
    }
    describeEvalSet('own column', {
      data: [{ request: { query: 'Sum?', history: [said] }, expected: '4' }],
      app: () => '4',
      metrics: ['safety'],
      judges: [defineJudge({ name: 'equal', check: (row) => row.response === row.expected })],
      ...gates,
    })
    describeGuardrail('guard', { data: [{ request: 'Q', response: 'BAD', expected: 'block' }], guardrail: safety })
    test('matchers', async () => {
      await expect(replies.completion).toBeGroundedIn(['Doc'], { request: 'Q' })
      await expect(replies.wrapped).toBeCorrectAnswer(['a', 'b'])
    })`,
}

/** What was asked and how it was rated, for each row. */
const verdicts = (results: Record<string, unknown>[]) =>
  results
    .map((row) =>
      JSON.stringify(
        Object.entries(row)
          .filter(([name]) => /^(set|request_id|request|response)$|\/(rating|score)s?$/.test(name))
          .sort(),
      ),
    )
    .sort()

test('a project that the release recorded replays with no call', async () => {
  const [release, current] = installBoth()
  const server = await startServer(({ body }) => ({ score: body.messages.at(-1)?.content.includes('BAD') ? 1 : 5 }))
  onTestFinished(() => server.close())
  const env = {
    JUDGE_MODEL: 'judge',
    JUDGE_BASE_URL: server.url,
    CI: undefined,
    GITHUB_ACTIONS: undefined,
    GITHUB_STEP_SUMMARY: undefined,
  }

  const before = new Project(release, FILES)
  const recorded = await before.run(['-u'], env)
  expect(recorded.code, recorded.output).toBe(0)
  const after = new Project(current, FILES)
  for (const name of ['results.jsonl', 'results.csv']) after.write({ [name]: before.read(`.judge/report/${name}`) })
  for (const shard of [1, 2]) {
    await before.run([], { ...env, JUDGE_SHARD: `${shard}/2` })
    cpSync(join(before.root, '.judge/report'), join(after.root, `shard-${shard}`), { recursive: true })
  }
  for (const name of ['cache', 'baselines'])
    cpSync(join(before.root, '.judge', name), join(after.root, '.judge', name), { recursive: true })
  const baselines = (project: Project) =>
    readdirSync(join(project.root, '.judge/baselines')).map((name) => project.read(`.judge/baselines/${name}`))
  expect([server.requests.length > 50, baselines(before).length]).toEqual([true, 5])
  server.requests.length = 0

  const replayed = await after.run([], { ...env, CI: 'true' })
  expect(replayed.code, replayed.output).toBe(0)
  expect(verdicts(replayed.results)).toEqual(verdicts(recorded.results))
  expect(baselines(after)).toEqual(baselines(before))

  const merged = await after.cli(['merge', 'shard-1', 'shard-2'], { ...env, CI: 'true' })
  expect(merged.code, merged.output).toBe(0)
  expect(
    after.sets.map(({ name, metrics }) => [name, metrics['response/overall_assessment/rating/percentage']]).sort(),
  ).toEqual(
    recorded.sets.map(({ name, metrics }) => [name, metrics['response/overall_assessment/rating/percentage']]).sort(),
  )

  const script = `
    import { evaluate, loadEvalSet } from 'expect-judge'
    for (const path of ['results.jsonl', 'results.csv']) {
      const { rows } = await evaluate({ data: loadEvalSet(path, { set: 'stored' }) })
      console.log(rows.map(({ overall }) => overall.rating).join())
    }`
  expect(await after.node(['--input-type=module', '-e', script], env)).toEqual({ code: 0, output: 'yes,no\nyes,no\n' })
  expect(server.requests.map(({ text }) => text)).toEqual([])

  // A baseline that is written anew knows its rows by the same ids and hashes.
  await after.run(['-u'], env)
  const hashes = (project: Project) =>
    baselines(project).map((text) => JSON.parse(text).rows.map(({ id, inputs }) => [id, inputs]))
  expect(hashes(after)).toEqual(hashes(before))
})
