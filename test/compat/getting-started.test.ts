import { execFile } from 'node:child_process'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { afterAll, expect, test } from 'vitest'
import { parse } from 'yaml'
import { startServer } from '../support/server.ts'
import { loopbackOnly, scriptedModel } from './docs/model.ts'
import { type Block, blocksOf, GUIDE, missingLines } from './docs/pages.ts'

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'expect-judge-guide-')))
const root = join(scratch, 'reader')
const server = await startServer(scriptedModel)
afterAll(async () => {
  await server.close()
  rmSync(scratch, { recursive: true, force: true })
})

const READER = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(VITEST|JUDGE_|NODE_ENV$|FORCE_C)/.test(name)),
  ),
  ...{ NO_COLOR: '1', npm_config_prefer_offline: 'true', npm_config_audit: 'false', GIT_CONFIG_GLOBAL: '/dev/null' },
  ...{ GIT_AUTHOR_NAME: 'test', GIT_AUTHOR_EMAIL: 'test@localhost' },
  ...{ GIT_COMMITTER_NAME: 'test', GIT_COMMITTER_EMAIL: 'test@localhost' },
}

/** Runs a block's lines in a shell. Only an install may use the network, and it takes the tarball. */
function shell(script: string, cwd: string, variables = {}): Promise<{ passed: boolean; output: string }> {
  const command = script.replace(/(?<=npm install .*)expect-judge/, '"$TARBALL"')
  const env = { ...READER, ...(!/npm (install|ci)/.test(script) && loopbackOnly(server)), ...variables }
  return new Promise((resolve) => {
    execFile('sh', ['-ec', command], { cwd, env }, (error, out, err) => resolve({ passed: !error, output: out + err }))
  })
}

function writeOrPatch({ language, code, file = '' }: Block): void {
  const path = join(root, file)
  mkdirSync(dirname(path), { recursive: true })
  if (language !== 'diff') {
    writeFileSync(path, code)
    return
  }
  const without = (sign: string) => code.replace(new RegExp(`^[${sign}].*\\n`, 'gm'), '').replace(/^./gm, '')
  const text = readFileSync(path, 'utf8')
  expect(text).toContain(without('+'))
  writeFileSync(path, text.replace(without('+'), without('-')))
}

test('each step of the guide does what it shows, through a failing gate and back to green', async () => {
  mkdirSync(root)
  const outcomes: boolean[] = []
  for (const block of blocksOf(GUIDE).filter(({ language }) => language !== 'text')) {
    const where = `${GUIDE}:${block.line}`
    if (block.language !== 'sh') {
      expect(block.file, `${where} names no file`).toBeDefined()
      writeOrPatch(block)
      continue
    }
    const { passed, output } = await shell(block.code, root)
    expect(passed, `${where}\n${output}`).toBe(!block.code.includes('# fails'))
    expect(missingLines(block.output ?? '', output), `${where}\n${output}`).toEqual([])
    expect(server.requests.length > 0).toBe(existsSync(join(root, '.env.local')))
    outcomes.push(passed)
  }

  expect(outcomes.slice(-3)).toEqual([true, false, true])
})

test("the guide's workflow passes on a fresh clone, also with no key, and fails a worse bot", async () => {
  const clone = join(scratch, 'clone')
  const workflow = readFileSync(join(root, '.github/workflows/evals.yml'), 'utf8')
  const { env, steps } = parse(workflow.replace(/\$\{\{ secrets\.\w+ }}/, 'made-up-key')).jobs.evals
  const [install, run] = steps.flatMap((step: { run?: string }) => step.run ?? [])
  const ci = { ...env, CI: 'true', GITHUB_STEP_SUMMARY: join(scratch, 'summary.md') }
  await shell('git clone reader clone', scratch)
  const calls = server.requests.length

  expect(await shell(install, clone)).toMatchObject({ passed: true })
  expect(existsSync(join(clone, '.env.local'))).toBe(false)
  expect(await shell(run, clone, { ...ci, JUDGE_CACHE: 'replay', OPENAI_API_KEY: '' })).toMatchObject({ passed: true })
  expect(server.requests).toHaveLength(calls)

  writeFileSync(join(clone, 'bot.ts'), readFileSync(join(clone, 'bot.ts'), 'utf8').replace('12 months', '6 months'))
  expect(await shell(run, clone, ci)).toEqual({ passed: false, output: expect.stringContaining('correctness fell') })
  expect(readFileSync(ci.GITHUB_STEP_SUMMARY, 'utf8')).toContain('6 months')
})
