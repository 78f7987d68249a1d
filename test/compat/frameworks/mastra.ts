import { Agent } from '@mastra/core/agent'
import { MastraLanguageModelV2Mock } from '@mastra/core/test-utils/llm-mock'
import { createTool } from '@mastra/core/tools'
import { z } from 'zod'
import { steps } from './ai-sdk.ts'
import { QUESTION, search, stock } from './script.ts'

export function agent(answer: string) {
  const inputSchema = z.object({ topic: z.string() })
  return new Agent({
    id: 'support',
    name: 'Support',
    instructions: 'Answer briefly.',
    model: new MastraLanguageModelV2Mock(steps(answer, 2)),
    tools: {
      search: createTool({ id: 'search', description: 'Searches', inputSchema, execute: search }),
      stock: createTool({ id: 'stock', description: 'Counts', inputSchema, execute: stock }),
    },
  })
}

export const result = (answer: string) => agent(answer).generate(QUESTION)
export const stream = (answer: string) => agent(answer).stream(QUESTION)
export const chunks = async (answer: string) => (await stream(answer)).fullStream
export const stored = async (answer: string) => (await result(answer)).messages
