import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { checkout } from '../support/project.ts'

const tools = realpathSync(mkdtempSync(join(tmpdir(), 'expect-judge-installers-')))
afterAll(() => rmSync(tools, { recursive: true, force: true }))

const run = (cwd: string, [command, ...args]: string[], env = {}) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', env: { ...process.env, ...env } }).trim()
const tool = (path: string) => [process.execPath, join(tools, 'node_modules', path)]
const yarn = tool('@yarnpkg/cli-dist/bin/yarn.js')

beforeAll(() => {
  writeFileSync(join(tools, 'package.json'), '{ "private": true }')
  run(tools, ['npm', 'install', '--prefer-offline', '--no-audit', 'pnpm@9', '@yarnpkg/cli-dist@4', 'node@20.0.0'])
}, 300_000)

const paths = ['cells.xlsx', 'zstd.parquet'].map((name) => join(checkout, 'test/data/files/written', name))
const count = `console.log(${JSON.stringify(paths)}.map((path) => loadEvalSet(path).length).join())`

test.each([
  ['pnpm, on Node 20.0', [...tool('pnpm/bin/pnpm.cjs'), 'install'], [join(tools, 'node_modules/node/bin/node')]],
  ["Yarn Plug'n'Play", [...yarn, 'install'], [...yarn, 'node']],
])('the libraries for workbooks and Parquet load under %s', (name, install, node) => {
  const folder = join(tools, name.replace(/\W/g, ''))
  mkdirSync(folder)
  const files = {
    'package.json': JSON.stringify({ private: true, dependencies: { 'expect-judge': `file:${process.env.TARBALL}` } }),
    'yarn.lock': '',
    'esm.mjs': `import { loadEvalSet } from 'expect-judge'\n${count}`,
    'cjs.cjs': `const { loadEvalSet } = require('expect-judge')\n${count}`,
  }
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, file), text)
  // Yarn does not read npm's settings.
  const registry = new URL(run(folder, ['npm', 'config', 'get', 'registry']))
  const env = {
    YARN_NPM_REGISTRY_SERVER: registry.href.replace(/\/$/, ''),
    YARN_UNSAFE_HTTP_WHITELIST: registry.hostname,
    YARN_ENABLE_TELEMETRY: '0',
    YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
  }
  run(folder, install, env)

  expect(['esm.mjs', 'cjs.cjs'].map((file) => run(folder, [...node, file], env))).toEqual(['14,2', '14,2'])
})
