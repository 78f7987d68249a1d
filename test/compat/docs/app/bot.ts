import { agent } from './agent.js'
import { generate, search } from './rag.js'

export async function bot(request: string) {
  const retrieved_context = await search(request)
  const { tool_calls } = await agent(request)
  return { response: await generate(request, retrieved_context), retrieved_context, tool_calls }
}
