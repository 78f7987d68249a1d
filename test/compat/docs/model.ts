import type { Answer, Received, TestServer } from '../../support/server.ts'

/** Scripted replies for the samples' rows. They say nothing about how a real model would judge them. */
export function scriptedModel({ body: { messages } }: Received): Answer {
  const last = messages.at(-1)?.content ?? ''
  const input = (name: string) => new RegExp(`<${name}-(\\w+)>\\n([\\s\\S]*)\\n</${name}-\\1>`).exec(last)?.[2]
  if (input('goal')) return { content: input('conversation')?.includes('assistant') ? '[END]' : 'Refund order 7.' }

  const [response, context, expected] = ['response', 'retrieved_context', 'expected_response'].map(input)
  // The one mistake that examples correct, so that `alignJudge` has something to find.
  if (response?.includes('about a week')) return { score: messages.length > 2 ? 5 : 2 }
  const makesClaim = response !== undefined && !response.startsWith("I'm sorry")
  const isUngrounded = makesClaim && context !== undefined && !context.includes(response)
  const isIncomplete = expected !== undefined && !(response ?? context)?.includes(expected.replace(/^- /, ''))
  return { score: isUngrounded || isIncomplete || response?.includes('@') ? 1 : 5 }
}

/** Points every provider that a sample names at the server. Any HTTPS call would end there too, as its proxy. */
export function loopbackOnly({ url }: TestServer) {
  return { JUDGE_BASE_URL: url, HTTPS_PROXY: new URL(url).origin, NO_PROXY: '', no_proxy: '', DO_NOT_TRACK: '1' }
}
