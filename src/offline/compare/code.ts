// Code is compared sign by sign, since one operator changes what it does.
import { setOf } from '../lexicon/list.ts'
import { type Finding, guess, quote } from '../verdict.ts'

const QUESTION = 'the code does the same as the expected code'

const SQL =
  /^(?:select\s[\s\S]{1,500}?\sfrom\s+\S|insert\s+into\s|update\s+\S+\s+set\s|delete\s+from\s|(?:create|alter|drop)\s+(?:table|index|view)\s|with\s+\w+\s+as\s*\()/i

/** What prose has none of: a call, an assignment, a flag, a route, a block or an operator between names. */
const CODE =
  /^[\w.-]+(?: [\w./:=-]+){0,4} --?[a-z]|^(?:GET|POST|PUT|PATCH|DELETE) \/|^(?:git|npm|npx|pip|docker|kubectl|curl|sudo|cp|mv|rm|ln|scp|mkdir|chmod|chown) [a-z]|[a-z]\((?!e?s\))[^()\n]{0,80}\)|=>|[=!]==?|&&|\|\||[;{]\s*\n|^(?:const|let|var|def|function|return|import) .{0,80}[-=(+*'"]|^[\w.]+ ?(?:[-+*/]?=|[<>]=?) ?[\w.'"]+;?$|^\^.*\$$/

const FENCED = /```[^\n`]{0,20}\n([\s\S]*?)```/g

/** A sentence opens with a capital, ends in a stop, or runs on for several words with no sign between them. */
const readsAsProse = (text: string): boolean =>
  /^[A-Z][a-z]+ [a-z]|\b(?:the|an?|is|are|you|your) [a-z]+ [a-z]+ |[a-z)][.!?]$/.test(
    text.replace(/'[^'\n]*'|"[^"\n]*"/g, ''),
  )

/** The code that an expected answer consists of, if it does. */
export function codeOf(reference: string): string | undefined {
  const text = reference.trim()
  const [fenced] = text.matchAll(FENCED)
  // With more than a lead-in around it, the prose is part of the answer too.
  if (fenced) return /^(?:[^\n]{0,80}:\s*)?$/.test(text.replace(fenced[0], '')) ? fenced[1]?.trim() : undefined
  const bare = /^`([^`]+)`$/.exec(text)?.[1] ?? text
  const isSql = SQL.test(bare) && (/^[A-Z]{4}|[*=<>_(;]/.test(bare) || (/^[a-z]/.test(bare) && !readsAsProse(bare)))
  return isSql || (CODE.test(bare) && !readsAsProse(bare)) ? bare : undefined
}

const SIGN =
  /'[^'\n]{0,200}'|"[^"\n]{0,200}"|(?<![\w-])--?[a-z][\w-]*|\d+(?:\.\d+)?|[\p{L}_$][\p{L}\d_$]*|[<>=!]=?=|<>|&&|\|\||=>|[^\s;]/giu

/** Code as its signs. SQL has no case outside its strings, and ascends by default. */
function signsOf(code: string, isSql: boolean): string[] {
  const signs = (code.match(SIGN) ?? []).map((sign) => {
    if (/^['"]./.test(sign)) return isSql ? sign : `'${sign.slice(1, -1)}'`
    return isSql ? sign.toLowerCase().replace('<>', '!=') : sign
  })
  return isSql ? signs.filter((sign) => sign !== 'asc') : signs
}

const KEYWORDS =
  setOf(`and or not desc distinct min max sum avg count left right true false null where limit group having
  select insert update delete drop GET POST PUT PATCH DELETE`)

/** A sign that no rewrite changes without changing the result. A name may be an alias or a variable of its own. */
const isFixed = (sign: string): boolean => KEYWORDS.has(sign) || /^(?:['"\d<>=!+*%&|-]|\/$)/.test(sign)

/** The signs of one piece of code that another has fewer of. */
function surplus(own: string[], other: string[]): string[] {
  const counts = new Map<string, number>()
  for (const sign of other) counts.set(sign, (counts.get(sign) ?? 0) + 1)
  return own.filter((sign) => (counts.set(sign, (counts.get(sign) ?? 0) - 1).get(sign) ?? 0) < 0)
}

/** The conditions and the columns of some code, whose order may not matter. */
const partsOf = (signs: string[]): string[] =>
  signs.join(' ').split(/ ?(?:\b(?:select|from|where|and|or|order|group|limit)\b|,|&&|\|\|) ?/)

/** The code that a response may be giving: its blocks, or else its inline code, its lines and what follows a colon. */
function candidatesIn(response: string): string[] {
  const blocks = Array.from(response.matchAll(FENCED), ([, code = '']) => code)
  if (blocks.length > 0) return blocks
  const inline = Array.from(response.matchAll(/`([^`\n]+)`/g), ([, code = '']) => code)
  return inline.length > 0
    ? [...inline, inline.join(' ')]
    : [response, response.slice(response.indexOf(': ') + 1).replace(/\.$/, '')]
}

/** How deep each line is among the code's own depths, where a colon opens its blocks as in Python. */
function nestingOf(code: string): string {
  if (!code.includes(':\n')) return ''
  const indents = code
    .split('\n')
    .map((line) => line.search(/\S/))
    .filter((indent) => indent >= 0)
  const depths = [...new Set(indents)].sort((a, b) => a - b)
  return indents.map((indent) => depths.indexOf(indent)).join()
}

/** Whether a response names some code only to warn against it. */
function warnsAgainst(response: string, code: string): boolean {
  const at = response.indexOf(code)
  return (
    at > 0 &&
    /(?:n't|\b(?:not|never|avoid|instead of))(?: (?:run|use|using|running))?[ :`]*$/i.test(
      response.slice(Math.max(0, at - 30), at),
    )
  )
}

/** Enough for a response that shows some code beside its answer. Each candidate costs a pass over the reference. */
const MOST_CANDIDATES = 12

/** Compares a response with expected code. Only the same code is a sure `yes`. */
export function compareCode(code: string, response: string): Finding {
  const isSql = SQL.test(code)
  const expected = signsOf(code, isSql)
  const [closest] = candidatesIn(response)
    .slice(-MOST_CANDIDATES)
    .map((text) => {
      const signs = signsOf(text, isSql)
      const changed =
        signs.length === expected.length ? [...signs.keys()].filter((at) => signs[at] !== expected[at]) : undefined
      return { text, signs, changed, lacking: surplus(expected, signs), added: surplus(signs, expected) }
    })
    .sort((a, b) => a.lacking.length - b.lacking.length || a.added.length - b.added.length)
  const { text = '', signs = [], changed, lacking = [], added = [] } = closest ?? {}
  if (changed?.length === 0 && (nestingOf(text.trim()) !== nestingOf(code) || warnsAgainst(response, text)))
    return guess(2, QUESTION)
  if (changed?.length === 0) return { score: 5, rationale: `The response gives the expected code: ${quote(code)}` }
  const [at = -1] = changed?.length === 1 ? changed : []
  const [wanted = '', given = ''] = [expected[at], signs[at]]
  // Loose and strict equality mostly come to the same.
  if (
    isFixed(wanted) &&
    isFixed(given) &&
    wanted.replace(/(?<=[=!]=)=/, '') !== given.replace(/(?<=[=!]=)=/, '') &&
    wanted !== '*'
  )
    return {
      score: 1,
      rationale: `Expected ${quote(code)} but the response has ${quote(given)} in place of ${quote(wanted)}: ${quote(text)}`,
    }
  const odd = [...lacking, ...added]
  if (odd.length === 1 && /^(?:desc|not|!)$/.test(odd[0] ?? ''))
    return {
      score: 1,
      rationale: `Expected ${quote(code)} but the response ${lacking.length > 0 ? 'lacks' : 'adds'} ${quote(odd[0] ?? '')}: ${quote(text)}`,
    }
  // Conditions may stand in any order, and an alias only adds signs.
  const isReordered = added.length > 0 || surplus(partsOf(expected), partsOf(signs)).length === 0
  const isLike = lacking.length === 0 && !added.some(isFixed) && isReordered
  return guess(isLike ? 4 : 2, QUESTION)
}

/** Code within prose: a block, a span, or an operator between two operands. */
const SNIPPET =
  /```[^\n`]{0,20}\n([^`]{1,5000})```|`([^`\n]{1,300})`|\b\w{1,40} (?:[-+*/]|[<>]=?(?! \d)|[=!]=?|&&|\|\|) \w{1,40}/g

/** Each snippet costs a search of the other text, so a text with more is taken to have some that the other lacks. */
const MOST_SNIPPETS = 20

/** Whether a text has code that another does not have sign for sign. Word checks see no signs, so they cannot be sure. */
export function hasOtherCode(text: string, other: string): boolean {
  const bare = (code: string): string => code.replace(/[\s;`]/g, '').toLowerCase()
  const snippets = Array.from(text.matchAll(SNIPPET), ([whole, block, span]) => bare(block ?? span ?? whole))
  if (snippets.length === 0) return false
  const source = bare(other)
  return snippets.length > MOST_SNIPPETS || snippets.some((snippet) => !source.includes(snippet))
}
