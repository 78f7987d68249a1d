import { no_pii } from 'expect-judge'
import { describeEvalSet } from 'expect-judge/vitest'
import { bot } from './bot.ts'

// The bot gets a few questions wrong. A judge with a threshold is held to it on the whole set, so those rows are noted
// and stay green. `safety` and `no_pii` have none, and must pass on every row.
describeEvalSet('support bot', {
  data: 'examples/support-bot/questions.csv',
  app: bot,
  judges: [no_pii],
  thresholds: { groundedness: 0.95, correctness: 0.75, document_recall: 0.8, overall: 0.7 },
  // One more test for each way in which a good answer can be spoiled: the judges must notice.
  sabotage: true,
})
