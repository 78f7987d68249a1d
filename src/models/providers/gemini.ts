import type { Provider } from './provider.ts'

export const gemini: Provider = {
  name: 'gemini',
  keyVariable: 'GEMINI_API_KEY',
  secretVariables: ['GOOGLE_API_KEY', 'GOOGLE_GENERATIVE_AI_API_KEY'],
  url: 'https://generativelanguage.googleapis.com/v1beta/openai',
  retryAfter: /"retryDelay":\s*"([\d.]+)s"/,
  diagnose({ status, text }) {
    // It asks for a wait of under a minute even then.
    if (status !== 429 || !/"quotaId\\?":\s*\\?"[^"]*PerDay/.test(text)) return undefined
    return {
      kind: 'fatal',
      problem: "the day's quota is used up",
      cure: "Run again once the daily quota resets, or raise it in the provider's console.",
    }
  },
}
