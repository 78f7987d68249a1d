import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { correctness, evaluate, no_pii } from '../../src/index.ts'
import { captureWarnings, save } from '../files/helpers.ts'

const JUDGES = { correctness, no_pii }
const cases = JSON.parse(readFileSync(new URL('../data/misread.json', import.meta.url), 'utf8'))

test.each(cases)('$kind gives $right', async ({ row, file, app_returns, judge, right, naming }) => {
  const warnings = captureWarnings()
  if (!file && app_returns === undefined) return expect((await JUDGES[judge].run(row)).rating).toBe(right)

  const { rows, passed } = await evaluate({
    data: file ? save(file.name, file.text) : [row],
    app: app_returns === undefined ? undefined : () => app_returns,
    judges: judge === 'no_pii' ? [no_pii] : [],
  })
  if (naming) expect(warnings.join()).toContain(`"${naming}"`)
  else if (right === '2 chunks') expect(rows[0].row.retrieved_context).toHaveLength(2)
  else if (right === 'error')
    expect([rows[0].appError, passed]).toEqual([expect.stringContaining('upstream 503'), false])
  else expect([rows[0].judges[judge]?.rating, passed]).toEqual([right, false])
})
