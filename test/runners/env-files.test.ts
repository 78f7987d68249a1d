import { afterAll, expect, test } from 'vitest'
import { inEachRunner, Project } from '../support/project.ts'
import { startServer } from '../support/server.ts'

const server = await startServer(({ body, headers }) => {
  if (headers.authorization !== 'Bearer key-in-file') return { status: 401 }
  return 'temperature' in body ? { status: 400, body: { error: { message: 'No temperature.' } } } : { score: 5 }
})
afterAll(() => server.close())

inEachRunner((installation) => {
  test('.env and .env.local serve the tests, the reporter and the commands', async () => {
    const project = new Project(installation, {
      '.env': `JUDGE_MODEL=shared\nJUDGE_BASE_URL=${server.url}\nJUDGE_DIR=out`,
      '.env.local': 'JUDGE_MODEL=mine\nJUDGE_API_KEY=key-in-file',
      'a.test.js': `
        describeEvalSet('set', { metrics: ['safety'], data: [{ request: 'a', response: 'Hello.' }] })
        test('untouched', () => { expect(process.env.JUDGE_MODEL).toBeUndefined() })`,
    })
    const { code, output } = await project.run()
    expect(code, output).toBe(0)
    expect(project.read('out/report/summary.json')).toContain('"mine"')
    expect((await project.cli(['prune'])).output).toMatch(/out.cache\. Kept 1 verdict/)
  })
})

inEachRunner((installation) => {
  const config = (options: string, test = '{}') => ({
    'vitest.config.js': `import { judgePlugin } from 'expect-judge/plugin'\nexport default { plugins: [judgePlugin(${options})], test: ${test} }`,
  })

  test("doctor finds the config's model, and says where each setting came from", async () => {
    const project = new Project(installation, {
      ...config(`{ model: 'configured', baseURL: '${server.url}' }`, `{ env: { JUDGE_CONCURRENCY: '3' } }`),
      '.env.local': 'JUDGE_API_KEY=key-in-file',
    })
    const { code, output } = await project.cli(['doctor'], { JUDGE_TIMEOUT: '90000' })
    expect(code, output).toBe(0)
    for (const line of [
      'configured, from judgePlugin() in vitest.config.js',
      'set, from JUDGE_API_KEY in .env.local',
      '3, from JUDGE_CONCURRENCY in test.env of vitest.config.js',
      '90000 ms, from JUDGE_TIMEOUT\n',
      'auto, by default',
      'OK: the model answered',
      'configured refuses "temperature"',
    ]) {
      expect(output).toContain(line)
    }
    expect(output).not.toContain('key-in-file')
  })

  test('doctor fails where the config cannot be loaded', async () => {
    const { code, output } = await new Project(installation, config(`{ modle: 'm' }`)).cli(['doctor'])
    expect([code, output]).toEqual([1, expect.stringMatching(/cannot be loaded.*Did you mean "model"/)])
  })
}, 'vitest')
