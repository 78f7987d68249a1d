import { execFileSync } from 'node:child_process'
import { existsSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, dirname, join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { checkout, type Output, Project } from '../support/project.ts'
import { startServer, type TestServer } from '../support/server.ts'
import { loopbackOnly, scriptedModel } from './docs/model.ts'
import { type Block, blocksOf, GUIDE, missingLines, pages, read } from './docs/pages.ts'
import { CLOUD, standIns } from './docs/stand-ins.ts'

const PACKAGES =
  'vitest@4.1 jest@30 ts-jest@29 expect@30 bun@1.5 nock@14 msw@2 typescript@5.9 @types/node@22 @types/bun@1'
const ASSERTION = `async () => { await expect('It takes 5 days.').toBeGroundedIn('It takes 5 days.') }`

const folderOf = (page: string) => basename(page, '.md')

/** What runs a sample, and the files that it becomes. A config gets a test to run, and `configure()` a call to make. */
function place({ page, line, language, code, file }: Block) {
  const path = `${folderOf(page)}/line-${line}`
  const as = (kind: string, main: string, text = code, more = {}) => ({ kind, main, files: { [main]: text, ...more } })
  if (page === GUIDE) return as('guide', `${folderOf(page)}/${file}`)
  if (code.includes('defineConfig(')) {
    const probe = `import { expect, test } from 'vitest'\ntest('has the matchers', ${ASSERTION})`
    return as('config', `${path}/vitest.config.mts`, code, { [`${path}/probe.spec.ts`]: probe })
  }
  if (code.includes('module.exports')) {
    const probe = `// @ts-nocheck\ntest('has the matchers', ${ASSERTION})`
    return as('jest', `${path}/jest.config.js`, code, {
      [`${path}/package.json`]: '{}',
      [`${path}/probe.spec.js`]: probe,
    })
  }
  if (code.includes("'bun:test'")) return as('bun', `${path}.bun.${language}`)
  if (code.includes("'node:test'")) return as('node', `${path}.node.${language}`)
  const call = `await (await import('expect-judge')).safety.run({ response: 'Asked by ${path}.' })`
  return as('vitest', `${path}.sample.${language}`, code.includes('configure(') ? `${code}\n${call}` : code)
}

const blocks = pages.flatMap(blocksOf)
const samples = blocks
  .filter(({ language }) => language === 'ts' || language === 'js')
  .map((block) => ({ ...block, ...place(block), name: `${block.page}:${block.line}` }))
const ofKind = (...kinds: string[]) => samples.filter(({ kind }) => kinds.includes(kind))
const samplePages = [...new Set(ofKind('vitest').map(({ page }) => page))]

/** Each page is a project with its own files. The README runs offline, and the page on models names its own. */
function vitestConfig(root: string): string {
  const models: Record<string, object> = { 'README.md': {}, 'docs/models.md': {} }
  const projects = samplePages.map((page) => ({
    extends: true,
    test: {
      name: folderOf(page),
      root: join(root, folderOf(page)),
      include: ['*.sample.*'],
      env: models[page] ?? { JUDGE_MODEL: 'openai:/gpt-4.1-mini' },
    },
  }))
  const config = {
    resolve: { alias: Object.fromEntries(CLOUD.map((name) => [name, join(root, 'models/cloud.ts')])) },
    test: {
      passWithNoTests: true,
      pool: 'threads',
      projects: [...projects, ...ofKind('config').map(({ main }) => main)],
    },
  }
  return `import { judgePlugin } from 'expect-judge/plugin'\nexport default { ...${JSON.stringify(config)}, plugins: [judgePlugin()] }`
}

function createProject(folder: string): Project {
  const project = new Project({ label: 'docs', runner: 'vitest', folder }, {})
  const compilerOptions = {
    ...{ strict: true, noEmit: true, skipLibCheck: true, checkJs: true, target: 'es2022', module: 'preserve' },
    types: ['node', 'bun'],
    paths: Object.fromEntries(CLOUD.map((name) => [name, ['./models/cloud.ts']])),
  }
  for (const page of samplePages) {
    const shown = blocks.filter((block) => block.page === page && block.language === 'csv' && block.file)
    const files = [...Object.entries(standIns(page)), ...shown.map(({ file, code }) => [file, code])]
    project.write(Object.fromEntries(files.map(([name, text]) => [`${folderOf(page)}/${name}`, text])))
  }
  for (const { files } of samples) project.write(files)
  project.write({
    'evals/examples.jsonl': '', // a sample writes here, in the working folder
    'tsconfig.json': JSON.stringify({ compilerOptions, files: samples.map(({ main }) => main) }),
    'vitest.config.js': vitestConfig(project.root),
  })
  return project
}

describe("the manual's samples", () => {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'expect-judge-docs-')))
  let project: Project
  let server: TestServer
  const env = () => ({ ...loopbackOnly(server), OPENAI_API_KEY: 'made-up-key' })

  beforeAll(async () => {
    writeFileSync(join(folder, 'package.json'), '{ "private": true }')
    const args = ['install', '--prefer-offline', '--no-audit', process.env.TARBALL ?? '', ...PACKAGES.split(' ')]
    execFileSync('npm', args, { cwd: folder, stdio: 'pipe' })
    server = await startServer(scriptedModel)
    project = createProject(folder)
  })
  afterAll(async () => {
    await server?.close()
    rmSync(folder, { recursive: true, force: true })
  })

  test('pass the type checker', async () => {
    expect(samples.length).toBeGreaterThan(30)
    expect(await project.node([project.installed('typescript/bin/tsc')])).toEqual({ code: 0, output: '' })
  })

  describe('in one run of Vitest', () => {
    let run: Output
    let files: { name: string; status: string; message: string; assertionResults: Result[] }[]
    type Result = { status: string; failureMessages: string[] }

    beforeAll(async () => {
      run = await project.run([], env())
      files = JSON.parse(project.read('out.json') || '{}').testResults
      expect(files, run.output).toBeDefined()
    })

    test.each(ofKind('vitest', 'config'))('$name passes, or fails as its page shows', ({ main, code, output }) => {
      const path = join(project.root, main.replace('vitest.config.mts', 'probe.spec.ts'))
      const { status, message, assertionResults: tests = [] } = files.find(({ name }) => name === path) ?? {}
      const failures = [message, ...tests.flatMap(({ failureMessages }) => failureMessages)].join('\n')

      expect(status, failures).toBe(output ? 'failed' : 'passed')
      expect(missingLines(output ?? '', failures), failures).toEqual([])
      expect(tests.filter(({ status }) => status !== 'passed' && status !== 'failed')).toEqual([])
      expect(tests.length > 0).toBe(/\b(test|describe\w+|defineConfig)\(/.test(code))
    })

    test('nothing fails outside the tests', () => {
      expect(run.output).not.toMatch(/Unhandled (Error|Rejection)/)
      expect(run.output).toContain('.judge/report/report.html')
    })

    test('each way to set up a model reaches it', () => {
      const asked = server.requests.map(({ body, headers }) => `${body.model} ${headers.authorization ?? ''}`.trim())

      expect([...new Set(asked)].sort()).toEqual([
        'amazon.nova-pro-v1:0',
        'claude-haiku-4-5',
        'google/gemini-2.5-flash Bearer google-token',
        'gpt-4.1-mini Bearer made-up-key',
        'in-house',
        'my-deployment Bearer entra-token',
      ])
    })

    test('alignJudge writes its examples', () => {
      expect(project.read('evals/examples.jsonl')).toContain('about a week')
    })
  })

  test.each(ofKind('jest'))('$name sets up Jest', async ({ main }) => {
    const { code, output } = await project.node([project.installed('jest/bin/jest.js'), '--config', main], env())

    expect([code, output]).toEqual([0, expect.stringContaining('assertions passed')])
  })

  test.each(ofKind('node'))('$name passes in node:test', async ({ main, code }) => {
    project.write({ [`${main}.mjs`]: code })

    expect(await project.node([`${main}.mjs`], env())).toEqual({ code: 0, output: expect.stringContaining('pass 1') })
  })

  test.each(ofKind('bun'))('$name passes in bun test', async ({ main }) => {
    const bun = new Project({ ...project.installation, node: join(folder, 'node_modules/.bin/bun') }, {})
    const ended = await bun.node(['test', join(project.root, main)], env())

    expect(ended).toEqual({ code: 0, output: expect.stringContaining('1 pass') })
  })
})

test('no sample escapes under another name for its language', () => {
  const others = blocks.filter(({ language }) => /^(typescript|javascript|[cm][jt]s|[jt]sx)$/.test(language))

  // frameworks.test.ts runs these against the real frameworks.
  expect([...new Set(others.map(({ page }) => page))]).toEqual(['docs/frameworks.md'])
})

test('every link between the pages leads somewhere, and the README links every page', () => {
  const anchorsOf = (page: string) =>
    [...read(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page
      return existsSync(join(checkout, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page}: ${link}`
    }),
  )

  expect(broken).toEqual([])
  expect(pages.filter((page) => !read('README.md').includes(`](${page})`))).toEqual(['README.md'])
})
