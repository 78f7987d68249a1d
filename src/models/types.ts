/** What a model sent back, before it is read. */
export interface Reply {
  /** Text, a list of parts, or nothing. */
  content: unknown
  finishReason?: string | null
  refusal?: string | null
}

/** A score from 1 to 5, and the reason for it. */
export interface Scored {
  score: number
  rationale: string
  /** The score is only an offline judge's best guess. */
  unsure?: boolean
}

/** What asking one model has cost so far. */
export interface Spend {
  /** Requests sent, retries included. */
  calls: number
  /** Verdicts that needed no request: stored ones, and equal calls that were already in flight. */
  cacheHits: number
  inputTokens: number
  outputTokens: number
  /** Replies that came with no token counts. Their tokens are unknown, not zero. */
  unmetered: number
  /** What the summary should say of how the model was reached, such as a field that it refused. Each is a sentence. */
  notes?: string[]
}

/** A count that starts at nothing. */
export function noSpend(): Spend {
  return { calls: 0, cacheHits: 0, inputTokens: 0, outputTokens: 0, unmetered: 0 }
}
