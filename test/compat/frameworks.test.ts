import { execFileSync } from 'node:child_process'
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { checkout, type Installation, type Outcome, Project } from '../support/project.ts'
import { PASSAGE, PREAMBLE } from './frameworks/script.ts'

const PACKAGES =
  `ai@7 ai6@npm:ai@6 ai5@npm:ai@5 langchain@1 @langchain/core@1 @langchain/langgraph@1 @langchain/classic@1
  llamaindex@0.12 @llamaindex/core@0.6 @openai/agents@0.20 @mastra/core@1 @ai-sdk/otel@1 @opentelemetry/api@1
  @opentelemetry/sdk-trace-base@2 @opentelemetry/context-async-hooks@2 @opentelemetry/otlp-transformer@0
  @arizeai/openinference-instrumentation-langchain@4 openai@6 @anthropic-ai/sdk@1 @google/genai@2 ollama@0.6
  @aws-sdk/client-bedrock-runtime@3 @smithy/node-http-handler@4 zod@4 vitest@4.1 vite typescript@5.9 @types/node@22 node@22`.split(
    /\s+/,
  )
const NO_TELEMETRY = {
  MASTRA_TELEMETRY_DISABLED: '1',
  OPENAI_AGENTS_DISABLE_TRACING: '1',
  LANGSMITH_TRACING: 'false',
  DO_NOT_TRACK: '1',
}
const fixtures = join(checkout, 'test/compat/frameworks')

let project: Project
let outcome: Outcome

/** One install for all. Their optional peers ask for different versions of the AI SDK, so peers are left out. */
function install(): Installation {
  const tarball = process.env.TARBALL as string
  const folder = join(dirname(tarball), 'frameworks')
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  const flags = ['--prefer-offline', '--legacy-peer-deps', '--no-audit', '--no-fund']
  execFileSync('npm', ['install', ...flags, tarball, ...PACKAGES], { cwd: folder, stdio: 'pipe' })
  return { label: 'frameworks', runner: 'vitest', folder, node: join(folder, 'node_modules/node/bin/node') }
}

beforeAll(async () => {
  const files = readdirSync(fixtures).map((name) => [
    name.replace('sets', 'sets.test'),
    readFileSync(join(fixtures, name), 'utf8'),
  ])
  project = new Project(install(), Object.fromEntries(files))
  outcome = await project.run([], NO_TELEMETRY)
})

const context = [{ doc_uri: 'faq.md', content: PASSAGE }]
const topic = { topic: 'kettle' }
const agent = {
  assistant_messages: [PREAMBLE, PASSAGE],
  tool_calls: [
    { name: 'search', arguments: topic, result: { passage: PASSAGE }, step: 0 },
    { name: 'stock', arguments: topic, error: expect.stringMatching(/is down|error occurred|tool failed/), step: 0 },
  ],
}
const each = (names: string, read: object) => names.split(', ').map((name) => [name, read] as const)

test.each([
  ...each(
    'ai generate5, ai generate6, ai generate7, ai stream5, ai stream6, ai stream7, ai saved5, ai saved6, ai saved7',
    { ...agent, tokens: [14, 6] },
  ),
  ...each('spans live5, spans live6, spans live7, spans streamed6, spans beside, spans otlp', {
    ...agent,
    tokens: [14, 6],
  }),
  ...each('ai uiStream, ai eventStream, ai uiMessage, mastra stored', agent),
  ...each('langchain message', { tool_calls: [], tokens: [7, 3] }),
  ...each('langchain messageStream, langchain events, llamaindex modelStream', { tool_calls: [] }),
  ...each('langchain qaChain, langchain chain, langchain chainStream', { context }),
  ...each(
    'langchain graph, langchain graphUpdates, langchain graphValues, langchain graphMessages, langchain graphModes, langchain stored, langchain saved',
    { ...agent, context, tokens: [14, 6] },
  ),
  ...each('llamaindex query, llamaindex queryStream, llamaindex chat, llamaindex saved', { context, tool_calls: [] }),
  ...each('agents result, agents stream, agents saved, mastra result, mastra stream, mastra chunks, mastra saved', {
    ...agent,
    tokens: [14, 6],
  }),
  ...each(
    'providers chatWithResponse, providers chatHelperEnded, providers responsesHelper, providers anthropicHelperEnded, providers gemini, providers geminiStream, providers geminiInteraction, providers bedrockInvoke, providers ollamaStream',
    { tool_calls: [], tokens: [7, 3] },
  ),
  ...each('providers anthropicContent, providers geminiHistory', { tool_calls: [] }),
  ...each('providers anthropicCited, providers bedrockCited', { context, tool_calls: [], tokens: [7, 3] }),
  ...each('providers runTools', {
    assistant_messages: [PREAMBLE, PASSAGE],
    tool_calls: [{ name: 'search', arguments: {}, result: PASSAGE, step: 0 }],
    tokens: [14, 6],
  }),
  ...each('agents stopAtTool', {
    ...agent,
    tool_calls: [{ name: 'reply', arguments: {}, result: PASSAGE, step: 0 }],
    tokens: [0, 0],
  }),
])('%s: a right answer passes, a wrong one fails, and the result is read whole', (name, read) => {
  const [right, wrong] = outcome.results.filter(({ set }) => set === name)
  const counts = ['input', 'output'].map((side) => right[`agent/total_${side}_token_count`])

  expect({
    error: right.model_error_message,
    response: right.response,
    assistant_messages: right.assistant_messages,
    tool_calls: right.tool_calls,
    context: right.retrieved_context,
    tokens: counts[0] === undefined ? undefined : counts,
  }).toEqual({ response: PASSAGE, ...read })
  expect([right, wrong].map((row) => row['response/llm_judged/correctness/rating'])).toEqual(['yes', 'no'])
  expect([right, wrong].map((row) => row['response/overall_assessment/rating'])).toEqual(['yes', 'no'])
  expect(outcome.tests[`matchers: ${name}`]).toEqual({ status: 'passed', message: '' })
})

test("the run fails, a broken stream is the app's error, and the matchers take the frameworks' context", () => {
  expect(outcome.code).toBe(1)
  expect(outcome.results.find(({ set }) => set === 'broken')?.model_error_message).toContain('The connection was reset')
  expect(outcome.tests["matchers: the frameworks' own context"]).toEqual({ status: 'passed', message: '' })
})

test("a Gemini stream that is cut is the app's error, and no getter of its client prints a warning", () => {
  expect(outcome.results.find(({ set }) => set === 'cut')?.model_error_message).toContain('The stream ended before')
  expect(outcome.output).not.toContain('non-data parts')
})

test('the tool matchers find the same calls in every agent, and live spans in a row reach the results', () => {
  expect(outcome.tests['matchers: the same calls from every agent']).toEqual({ status: 'passed', message: '' })
  expect(outcome.results.find(({ set }) => set === 'stored spans')).toMatchObject({
    ...agent,
    response: PASSAGE,
    'agent/total_token_count': 20,
    trace: expect.arrayContaining([
      expect.objectContaining({ name: 'execute_tool search', spanId: expect.any(String) }),
    ]),
  })
})

test("OpenInference's spans of LangGraph give the same run", () => {
  expect(outcome.results.find(({ set }) => set === 'OpenInference')).toMatchObject({
    ...agent,
    response: PASSAGE,
    retrieved_context: context,
    'agent/total_token_count': 20,
  })
})

test("every result, and the manual's recipes, pass the compiler in strict mode, and the recipes run", async () => {
  const recipes = [
    ...readFileSync(join(checkout, 'docs/frameworks.md'), 'utf8').matchAll(/^```typescript\n([\s\S]*?)^```/gm),
  ]
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'es2022',
    module: 'preserve',
    allowImportingTsExtensions: true,
    types: ['node'],
  }
  project.write({
    ...Object.fromEntries(recipes.map(([, code], at) => [`recipe-${at + 1}.test.ts`, code])),
    'evals/support.csv': `question,answer\nHow long is the kettle warranty?,${PASSAGE}\n`,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  })
  const ran = await project.run(['recipe-', '--no-isolate', '--maxWorkers=1'], NO_TELEMETRY)

  expect(recipes).toHaveLength(5)
  expect([ran.code, ran.results.map((row) => row['response/llm_judged/correctness/rating'])], ran.output).toEqual([
    0,
    Array(5).fill('yes'),
  ])
  expect(await project.node([project.installed('typescript/bin/tsc')])).toEqual({ code: 0, output: '' })
})
