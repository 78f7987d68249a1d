import type {} from 'expect'
import { forBun } from './bun.ts'
import { type JudgeMatchers, matchers as list } from './list.ts'

/** The judge matchers, for `expect.extend`. Each must be awaited. */
export const matchers: typeof list = process.versions.bun ? forBun(list) : list

declare module 'expect' {
  interface Matchers<R extends void | Promise<void>, T = unknown> extends JudgeMatchers {}
}

// @ts-expect-error Bun's types are not installed here. In a declaration file, that is no error.
declare module 'bun:test' {
  interface Matchers<T = unknown> extends JudgeMatchers {}
}
