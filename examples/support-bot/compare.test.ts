import { describeEvalSet } from 'expect-judge/vitest'
import { bot, briefBot } from './bot.ts'

// Would shorter answers do? The summary ends with a table of both versions, and the page shows their answers side by side.
describeEvalSet('answer length', {
  data: 'examples/support-bot/questions.csv',
  apps: { current: bot, brief: briefBot },
  thresholds: { overall: 0.6 },
})
