import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { checkout, inEachRunner, Project } from '../support/project.ts'

const body = `
  describeEvalSet('workbook', { data: 'sheets.xlsx', sheet: 'Billing', metrics: ['safety'] })
  describeEvalSet('formats', { data: 'cells.xlsx', app: () => 'Hello.', metrics: ['safety'] })
  describeEvalSet('parquet', { data: 'zstd.parquet', metrics: ['safety'] })
  test('values belong to the sandbox', async () => {
    const app = (_, { row }) => {
      expect([row.lists, row.json]).toStrictEqual([[[1, null], [], null], { id: '9007199254740993', none: null }])
      return 'Hello.'
    }
    expect((await evaluate({ data: 'types.parquet', app, metrics: ['safety'] })).passed).toBe(true)
  })`

inEachRunner((installation) => {
  // Only the compatibility suite installs jsdom.
  test.each(installation.folder ? ['node', 'jsdom'] : ['node'])('workbooks and Parquet load in %s', async (name) => {
    const config = `${installation.runner === 'vitest' ? 'environment' : 'testEnvironment'}: '${name}'`
    const project = new Project(installation, { 'a.test.js': body }, config)
    cpSync(join(checkout, 'test/data/files/written'), project.root, { recursive: true })
    const { code, sets, output } = await project.run()

    expect(code, output).toBe(0)
    expect(Object.fromEntries(sets.map((set) => [set.name, set.rows.run]))).toMatchObject({
      workbook: 1,
      formats: 14,
      parquet: 2,
    })
  })
})
