// Fits the offline judges' weights and writes src/offline/weights.ts. Nothing in it is random: splits, folds and
// derived rows are seeded by a hash of each row's own text. The held-out rows take no part.
// After FOLDER, `--ablate` also prints what each source loses or gains when a feature is taken out.
import { writeFileSync } from 'node:fs'
import { percent } from '../../src/support/text.ts'
import { deriveSources } from './derived.ts'
import { folderArgument, readSources } from './labelled.ts'
import { type Fitted, READERS, samplesOf } from './samples.ts'
import { featuresOf, fit, type Validation, validate } from './validate.ts'

const accuracyOf = ({ passed, caught }: Validation): number => (passed + caught) / 2

const files = readSources(folderArgument())
const sources = [...files, ...deriveSources(files)]
const lines = [
  '// Written by `npm run bench:fit`, so not to be edited. docs/offline-judges.md credits the labelled rows.',
]
console.log('Balanced accuracy, cross-validated within the fit part:')
for (const judge of Object.keys(READERS) as Fitted[]) {
  const samples = samplesOf(judge, sources)
  const names = featuresOf(samples)
  const whole = validate(samples, names)
  for (const one of whole) {
    console.log(
      `${`${judge}.${one.source}`.padEnd(40)}${percent(accuracyOf(one))} (yes ${percent(one.passed)}, no ${percent(one.caught)})`,
    )
  }
  for (const name of process.argv.includes('--ablate') ? names : []) {
    const changes = validate(
      samples,
      names.filter((other) => other !== name),
    ).map((one, at) => accuracyOf(one) - accuracyOf(whole[at] ?? one))
    console.log(
      `  without ${name.padEnd(22)}${changes.map((change) => (change * 100).toFixed(1).padStart(6)).join('')}`,
    )
  }
  const weights = Object.entries(fit(samples, names)).map(([name, weight]) => `  ${name}: ${weight},`)
  lines.push('', `/** The weights of \`${judge}\`. */`, `export const ${judge.toUpperCase()} = {`, ...weights, '}')
}
writeFileSync(new URL('../../src/offline/weights.ts', import.meta.url), `${lines.join('\n')}\n`)
