import { MockLLM } from '@llamaindex/core/llms/mock'
import { BaseEmbedding, ContextChatEngine, Document, Settings, VectorStoreIndex } from 'llamaindex'
import { PASSAGE, QUESTION } from './script.ts'

class OnePoint extends BaseEmbedding {
  // biome-ignore lint/complexity/noUselessConstructor: the base class's is protected
  constructor() {
    super()
  }
  async getTextEmbedding() {
    return [1, 0]
  }
}
Settings.embedModel = new OnePoint()

const llm = (answer: string) => new MockLLM({ responseMessage: answer, timeBetweenToken: 0 })
const index = VectorStoreIndex.fromDocuments([new Document({ text: PASSAGE, metadata: { file_name: 'faq.md' } })])
export const engine = async (answer: string) => {
  const ready = await index
  return Settings.withLLM(llm(answer), () => ready.asQueryEngine())
}

export const query = async (answer: string) => (await engine(answer)).query({ query: QUESTION })
export const queryStream = async (answer: string) => (await engine(answer)).query({ query: QUESTION, stream: true })
export const chat = async (answer: string) =>
  new ContextChatEngine({ retriever: (await index).asRetriever(), chatModel: llm(answer) }).chat({ message: QUESTION })
export const modelStream = (answer: string) => llm(answer).chat({ messages: [], stream: true })
export const retrieve = async () => (await index).asRetriever().retrieve(QUESTION)
