import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Config } from '../config.ts'
import { UsageError } from '../support/errors.ts'

/** What a Vitest config gives the tests of one project. */
export interface ProjectSettings {
  name: string
  root: string
  /** The config's file, from the working folder. */
  file?: string
  /** The options of `judgePlugin()`. */
  config?: Config
  /** The config's `test.env`. */
  env: Record<string, string | undefined>
}

/** The part of Vitest's Node API that we use. It is the project's own copy that is loaded. */
interface VitestApi {
  createVitest(
    mode: 'test',
    options: object,
    vite: object,
  ): Promise<{
    projects: {
      name: string
      config: { root: string; env?: ProjectSettings['env'] }
      vite: { config: { configFile?: string } }
      getProvidedContext(): Record<string, unknown>
    }[]
    close(): Promise<void>
  }>
}

const FILES = ['vitest', 'vite'].flatMap((name) =>
  ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map((extension) => `${name}.config.${extension}`),
)

function findVitest(): string | undefined {
  try {
    return createRequire(join(process.cwd(), 'package.json')).resolve('vitest/node')
  } catch {
    return undefined
  }
}

/** Loads the Vitest config as a run would, and runs no test. Without Vitest or a config, there is no project. */
export async function readVitestConfig(named?: string): Promise<ProjectSettings[]> {
  const file = named ?? FILES.find((name) => existsSync(join(process.cwd(), name)))
  const entry = file && findVitest()
  if (named && !existsSync(named)) throw new UsageError(`${named} does not exist. Give the path of a Vitest config.`)
  if (!entry) return []
  const { createVitest }: VitestApi = await import(pathToFileURL(entry).href)
  const vitest = await createVitest('test', { config: file, watch: false, api: false }, { logLevel: 'silent' })
  try {
    return vitest.projects.map((project) => ({
      name: project.name,
      root: project.config.root,
      file: relative(process.cwd(), project.vite.config.configFile ?? file),
      config: project.getProvidedContext()['expect-judge:config'] as Config | undefined,
      env: project.config.env ?? {},
    }))
  } finally {
    await vitest.close()
  }
}
