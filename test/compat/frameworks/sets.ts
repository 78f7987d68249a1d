// Runs inside a project that has the real frameworks, where it is also checked by the compiler.
import { describeEvalSet } from 'expect-judge/vitest'
import { expect, test } from 'vitest'
import * as aiSdk from './ai-sdk.ts'
import * as langchain from './langchain.ts'
import * as llamaindex from './llamaindex.ts'
import * as mastra from './mastra.ts'
import * as agents from './openai-agents.ts'
import * as clients from './providers.ts'
import { PASSAGE, QUESTION } from './script.ts'
import * as spans from './spans.ts'

const { steps, on5, on6, on7, brokenStream, ...aiSdkApps } = aiSdk
const { retrieve, engine, ...llamaindexApps } = llamaindex
const { geminiCut, ...providers } = clients
const withoutAgent = <Apps extends { agent: unknown }>({ agent, ...apps }: Apps) => apps
const saved = (app: (answer: string) => Promise<unknown>) => async (answer: string) =>
  JSON.parse(JSON.stringify(await app(answer)))
const FRAMEWORKS = {
  ai: { ...aiSdkApps, saved5: saved(aiSdk.generate5), saved6: saved(aiSdk.generate6), saved7: saved(aiSdk.generate7) },
  langchain: { ...withoutAgent(langchain), saved: saved(langchain.graph) },
  llamaindex: { ...llamaindexApps, saved: saved(llamaindex.query) },
  agents: { ...withoutAgent(agents), saved: saved(agents.result) },
  mastra: { ...withoutAgent(mastra), saved: saved(mastra.result) },
  spans,
  providers,
}

const WRONG = 'The kettle warranty lasts 9 years.'
const data = ['right', 'wrong'].map((request_id) => ({ request_id, request: QUESTION, expected_response: PASSAGE }))

for (const [framework, apps] of Object.entries(FRAMEWORKS)) {
  for (const [name, app] of Object.entries<(answer: string) => unknown>(apps)) {
    describeEvalSet(`${framework} ${name}`, {
      data,
      app: (_, { row }) => app(row.request_id === 'right' ? PASSAGE : WRONG),
    })

    test(`matchers: ${framework} ${name}`, async () => {
      await expect(await app(PASSAGE)).toBeCorrectAnswer(PASSAGE)
      await expect(await app(WRONG)).not.toBeCorrectAnswer(PASSAGE)
    })
  }
}

describeEvalSet('stored spans', { data: [{ request: QUESTION, trace: await spans.live7(PASSAGE) }] })

test('matchers: the same calls from every agent', async () => {
  const runs = [aiSdk.generate7, aiSdk.stream7, langchain.graph, agents.result, mastra.result, spans.live6, spans.live7]
  for (const run of runs) {
    const result = await run(PASSAGE)
    const search = { name: 'search', arguments: { topic: expect.any(String) } }
    await expect(result).toHaveCalledTools([search], { allow: ['stock'] })
    await expect(expect(result).toHaveCalledTool('stock')).rejects.toThrow('it failed')
    await expect(expect(result).not.toHaveCalledTool('stock')).rejects.toThrow('counts as an attempt')
    await expect(result).toBeGroundedIn(result)
    const wrong = await run(WRONG)
    await expect(wrong).not.toBeGroundedIn(wrong)
  }
})

describeEvalSet('cut', { data: data.slice(0, 1), app: () => geminiCut(PASSAGE) })
describeEvalSet('broken', { data: data.slice(0, 1), app: () => brokenStream(PASSAGE) })

test("matchers: the frameworks' own context", async () => {
  const result = await llamaindex.query(WRONG)
  await expect(result).not.toBeGroundedIn(result)
  await expect(result).not.toBeGroundedIn(result.sourceNodes ?? [])
  await expect(aiSdk.stream7(PASSAGE)).toBeGroundedIn(await retrieve())
  await expect(await mastra.result(PASSAGE)).toBeGroundedIn((await langchain.chain(WRONG)).context)
  await expect(await retrieve()).toHaveRetrievalPrecision(1, { request: QUESTION })
})
