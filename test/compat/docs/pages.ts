import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { checkout } from '../../support/project.ts'

export const GUIDE = 'docs/getting-started.md'

export const pages = ['README.md', ...readdirSync(join(checkout, 'docs')).map((name) => `docs/${name}`)].filter(
  (name) => name.endsWith('.md'),
)

export const read = (page: string) => readFileSync(join(checkout, page), 'utf8')

/** A fenced block of a page. */
export interface Block {
  page: string
  line: number
  language: string
  code: string
  /** The file that it shows: a comment on its first line, or the name that ends the sentence before it. */
  file?: string
  /** What it prints: a `text` block that comes straight after it. */
  output?: string
}

export function blocksOf(page: string): Block[] {
  const text = read(page)
  return [...text.matchAll(/^```(\w*)\n([\s\S]*?)^```$/gm)].map(({ 0: whole, 1: language, 2: code, index }) => {
    const before = text.slice(0, index)
    return {
      page,
      line: before.split('\n').length,
      language,
      code,
      file: (/^(?:\/\/|#) (\S*\.\w+)\n/.exec(code) ?? /`(\S+\.\w+)`:\s*$/.exec(before))?.[1],
      output: /^\s*```text\n([\s\S]*?)\n```/.exec(text.slice(index + whole.length))?.[1],
    }
  })
}

/** The lines that a page shows and a run did not print. Line breaks and spacing may differ, and `…` is any text. */
export function missingLines(shown: string, printed: string): string[] {
  const squeeze = (text: string) => text.replace(/\s+/g, ' ').trim()
  const all = squeeze(printed)
  return shown.split('\n').filter((line) => {
    const parts = line.split('…').map((part) => squeeze(part).replace(/[^\w ]/g, (sign) => `[\\${sign}]`))
    return !new RegExp(parts.join('.*')).test(all)
  })
}
