// Stands in for the cloud packages that the samples import, with the part of each that they use.

import { complete } from './client.js'

export class DefaultAzureCredential {}

export const getBearerTokenProvider = (_credential: DefaultAzureCredential, _scope: string) => async () => 'entra-token'

export class GoogleAuth {
  constructor(readonly options: { scopes: string }) {}

  async getAccessToken(): Promise<string | null | undefined> {
    return 'google-token'
  }
}

export const bedrock = (modelId: string) => ({
  specificationVersion: 'v3',
  provider: 'amazon-bedrock',
  modelId,
  doStream: undefined,
  doGenerate: async ({ prompt }: { prompt: unknown }) => ({
    content: [{ type: 'text', text: await complete(JSON.stringify(prompt), undefined, modelId) }],
  }),
})

export class ChatAnthropic {
  lc_namespace = ['langchain', 'chat_models', 'anthropic']
  model: string

  constructor({ model }: { model: string; temperature: number }) {
    this.model = model
  }

  _llmType = () => 'anthropic'
  invoke = async (messages: unknown) => ({ content: await complete(JSON.stringify(messages), undefined, this.model) })
}
