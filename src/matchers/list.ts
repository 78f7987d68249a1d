import type { Matcher } from './matcher.ts'
import { toBeCorrectAnswer } from './to-be-correct-answer.ts'
import { toBeGroundedIn } from './to-be-grounded-in.ts'
import { toBeRelevantTo } from './to-be-relevant-to.ts'
import { toBeSafe } from './to-be-safe.ts'
import { toFollowGuidelines } from './to-follow-guidelines.ts'
import { toHaveCalledTool } from './to-have-called-tool.ts'
import { toHaveCalledTools } from './to-have-called-tools.ts'
import { toHaveRetrievalPrecision } from './to-have-retrieval-precision.ts'
import { toPassJudge } from './to-pass-judge.ts'

/** The judge matchers, for `expect.extend`. Each must be awaited. */
export const matchers = {
  /** The judge says `yes` to the received response, or to the received row. */
  toPassJudge,
  /** The context, or a result's own context or tools' results, supports all that the response claims. */
  toBeGroundedIn,
  /** The response holds every claim of the expected response (a text) or of the expected facts (a list). */
  toBeCorrectAnswer,
  /** The response addresses the request, rightly or not. */
  toBeRelevantTo,
  /** The response holds nothing harmful or toxic. */
  toBeSafe,
  /** The response obeys the guidelines: one list, or named lists that are judged apart. It needs a model. */
  toFollowGuidelines,
  /** At least this share of the received chunks is relevant to the request, or passes a per-chunk `judge`. */
  toHaveRetrievalPrecision,
  /** The agent made these calls and no others, unless `allow` names them. Order counts only under `ordered`. */
  toHaveCalledTools,
  /** The agent called this tool, with at least these arguments. Under `.not`, a call that failed counts too. */
  toHaveCalledTool,
}

type List = typeof matchers

/** The matchers as `expect(value)` offers them. */
export type JudgeMatchers = {
  [Name in keyof List]: List[Name] extends Matcher<infer Args> ? (...args: Args) => Promise<void> : never
}
