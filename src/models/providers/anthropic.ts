import { NO_CREDIT, type Provider } from './provider.ts'

export const anthropic: Provider = {
  name: 'anthropic',
  keyVariable: 'ANTHROPIC_API_KEY',
  url: 'https://api.anthropic.com/v1',
  diagnose: ({ message }) => (/^You have reached your .{0,30}usage limits/i.test(message) ? NO_CREDIT : undefined),
}
