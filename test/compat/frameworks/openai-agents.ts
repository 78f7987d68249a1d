import { Agent, run, setTracingDisabled, tool, Usage } from '@openai/agents'
import { assistantMessage, functionCall, ScriptedModel } from '@openai/agents/testing'
import { z } from 'zod'
import { CALLS, PREAMBLE, QUESTION, search, stock } from './script.ts'

setTracingDisabled(true)

export function agent(answer: string) {
  const usage = () => new Usage({ inputTokens: 7, outputTokens: 3, totalTokens: 10 })
  const parameters = z.object({ topic: z.string() })
  const calls = CALLS.map(({ id, name, input }) => functionCall(name, input, { callId: id }))
  return new Agent({
    name: 'Support',
    model: new ScriptedModel([
      { output: [assistantMessage(PREAMBLE), ...calls], usage: usage() },
      { output: [assistantMessage(answer)], usage: usage() },
    ]),
    tools: [
      tool({ name: 'search', description: 'Searches', parameters, execute: search }),
      tool({ name: 'stock', description: 'Counts', parameters, execute: stock }),
    ],
  })
}

export const result = (answer: string) => run(agent(answer), QUESTION)
export const stream = (answer: string) => run(agent(answer), QUESTION, { stream: true })

/** The answer is a tool's output, so the model's only words are its preamble. */
export function stopAtTool(answer: string) {
  const reply = tool({ name: 'reply', description: 'Replies', parameters: z.object({}), execute: async () => answer })
  const model = new ScriptedModel([[assistantMessage(PREAMBLE), functionCall('reply', {}, { callId: 'c1' })]])
  return run(new Agent({ name: 'Support', model, tools: [reply], toolUseBehavior: 'stop_on_first_tool' }), QUESTION)
}
