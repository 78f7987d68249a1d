import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

const app = join(import.meta.dirname, 'app')

/** 30 labelled rows, of which the scripted model gets the four paraphrases wrong. */
function labels(): string {
  const line = (response: string, content: string, rating: string): string =>
    JSON.stringify({ response, retrieved_context: [{ content }], 'response/llm_judged/groundedness/rating': rating })
  const rows = Array.from({ length: 30 }, (_, at) => {
    const context = `Order ${at} takes 5 working days.`
    if (at < 4) return line(`Order ${at} takes about a week.`, context, 'yes')
    return at % 2 ? line(context, context, 'yes') : line(`Order ${at} comes today.`, context, 'no')
  })
  return rows.join('\n')
}

const OF_ONE_PAGE: Record<string, Record<string, string>> = {
  'docs/files.md': { 'evals/support.csv': 'Ticket,topic\nHow long do refunds take?,billing\nIs shipping free?,post\n' },
  'docs/reports.md': { '.judge/report/results.csv': 'results_version,set,request,response\n1,support bot,Hi,Hello\n' },
  'docs/scorers.md': { 'evals/invoices.jsonl': '{"ocr_text":"Acme, 12","truth":{"vendor":"Acme","total":12}}\n' },
  'docs/writing-judges.md': { 'evals/labels.jsonl': labels() },
}

/** The reader's own app and data, as a page takes them to be. */
export function standIns(page: string): Record<string, string> {
  const paths = readdirSync(app, { recursive: true, encoding: 'utf8' }).filter((name) => name.includes('.'))
  return {
    ...Object.fromEntries(paths.map((name) => [name, readFileSync(join(app, name), 'utf8')])),
    ...OF_ONE_PAGE[page],
  }
}

/** The packages that `app/cloud.ts` stands in for. */
export const CLOUD = ['@azure/identity', 'google-auth-library', '@ai-sdk/amazon-bedrock', '@langchain/anthropic']
