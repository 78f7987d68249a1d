// Measures the offline judges on a chatbot's freely worded answers, and prints a Markdown table. It takes a JSON Lines
// file whose rows carry `judge` and `rating`, and by default reads the cases that are held back from all work.
import { percent } from '../../src/support/text.ts'
import { readEveryday, tally } from '../../test/offline/cases/everyday.ts'

const cases = readEveryday(process.argv[2] ?? new URL('held-back.jsonl', import.meta.url))
const header = ['Judge', 'Verdicts', 'Balanced accuracy', 'Good passed', 'Bad caught', 'Sure', 'Sure and right']
const printRow = (cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`)

printRow(header)
printRow(header.map(() => '---'))
for (const name of [...new Set(cases.map(({ judge }) => judge)), undefined].sort()) {
  const own = cases.filter(({ judge }) => name === undefined || judge === name)
  const { passed, caught, sure, sureAndRight } = tally(own)
  const shares = [(passed + caught) / 2, passed, caught, sure, sureAndRight]
  printRow([
    name ? `\`${name}\`` : 'All',
    own.length,
    ...shares.map((share) => (Number.isNaN(share) ? '-' : percent(share).slice(0, -1))),
  ])
}
