/** The words of a list that is written as running text. */
export function wordsOf(list: string): string[] {
  return list.trim().split(/\s+/)
}

/** The same words, for look-up. */
export function setOf(list: string): ReadonlySet<string> {
  return new Set(wordsOf(list))
}

/** A global pattern that matches a source as whole words. */
export function whole(source: string): RegExp {
  return new RegExp(`(?<![\\w'])${source}(?![\\w'])`, 'g')
}

/** A pattern's source that matches any entry of a list. An underscore stands for a space, and lists can nest. */
export function anyOf(list: string): string {
  return `(?:${wordsOf(list).join('|').replaceAll('_', '\\x20')})`
}
