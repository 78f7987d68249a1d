// What the manual's recipes import: each framework's app, on its mock model.
import { on7 } from './ai-sdk.ts'
import { agent as langchain } from './langchain.ts'
import { engine } from './llamaindex.ts'
import { agent as mastra } from './mastra.ts'
import { agent as openai } from './openai-agents.ts'
import { PASSAGE } from './script.ts'

export const { model, tools } = on7(PASSAGE)
export const graph = langchain(PASSAGE)
export const queryEngine = await engine(PASSAGE)
export const supportAgent = openai(PASSAGE)
export const mastraAgent = mastra(PASSAGE)
