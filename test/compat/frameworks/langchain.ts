import { RetrievalQAChain } from '@langchain/classic/chains'
import { createStuffDocumentsChain } from '@langchain/classic/chains/combine_documents'
import { createRetrievalChain } from '@langchain/classic/chains/retrieval'
import { Document } from '@langchain/core/documents'
import { AIMessage, mapChatMessagesToStoredMessages } from '@langchain/core/messages'
import { ChatPromptTemplate } from '@langchain/core/prompts'
import { fakeModel } from '@langchain/core/testing'
import { FakeListChatModel, FakeRetriever } from '@langchain/core/utils/testing'
import { createAgent, tool } from 'langchain'
import { z } from 'zod'
import { CALLS, PASSAGE, PREAMBLE, QUESTION, search, stock } from './script.ts'

const documents = [new Document({ pageContent: PASSAGE, metadata: { source: 'faq.md' } })]
const retriever = new FakeRetriever({ output: documents })
const chat = (answer: string) => new FakeListChatModel({ responses: [answer] })
const usage_metadata = { input_tokens: 7, output_tokens: 3, total_tokens: 10 }
const input = { messages: [{ role: 'user', content: QUESTION }] }

export function agent(answer: string) {
  const schema = z.object({ topic: z.string() })
  const tool_calls = CALLS.map(({ id, name, input }) => ({ id, name, args: input }))
  const withDocuments = async () => [JSON.stringify(await search()), documents]
  return createAgent({
    model: fakeModel()
      .respond(new AIMessage({ content: PREAMBLE, tool_calls, usage_metadata }))
      .respond(new AIMessage({ content: answer, usage_metadata })),
    tools: [
      tool(withDocuments, { name: 'search', schema, responseFormat: 'content_and_artifact' }),
      tool(stock, { name: 'stock', schema }),
    ],
  })
}

async function retrieval(answer: string) {
  const prompt = ChatPromptTemplate.fromTemplate('{context} {input}')
  return createRetrievalChain({
    retriever,
    combineDocsChain: await createStuffDocumentsChain({ llm: chat(answer), prompt }),
  })
}

export const message = (answer: string) =>
  fakeModel()
    .respond(new AIMessage({ content: answer, usage_metadata }))
    .invoke(QUESTION)
export const messageStream = (answer: string) => chat(answer).stream(QUESTION)
export const events = (answer: string) => chat(answer).streamEvents(QUESTION, { version: 'v2' })
export const qaChain = (answer: string) =>
  RetrievalQAChain.fromLLM(chat(answer), retriever, { returnSourceDocuments: true }).invoke({ query: QUESTION })
export const chain = async (answer: string) => (await retrieval(answer)).invoke({ input: QUESTION })
export const chainStream = async (answer: string) => (await retrieval(answer)).stream({ input: QUESTION })
export const graph = (answer: string) => agent(answer).invoke(input)
export const graphUpdates = (answer: string) => agent(answer).stream(input, { streamMode: 'updates' })
export const graphValues = (answer: string) => agent(answer).stream(input, { streamMode: 'values' })
export const graphMessages = (answer: string) => agent(answer).stream(input, { streamMode: 'messages' })
export const graphModes = (answer: string) => agent(answer).stream(input, { streamMode: ['updates', 'messages'] })
export const stored = async (answer: string) => mapChatMessagesToStoredMessages((await graph(answer)).messages)
