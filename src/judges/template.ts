import { nearest } from '../support/checks.ts'
import { UsageError } from '../support/errors.ts'
import { warn } from '../support/warn.ts'
import { AGENT_VARIABLES } from './inputs.ts'

const STANDARD_VARIABLES = ['request', 'response', 'expected_response', 'retrieved_context']
const IDENTIFIER = /^[\p{L}_][\p{L}\p{N}_]*$/u
const PATH = /^[\p{L}_][\p{L}\p{N}_]*(?:\.[\p{L}\p{N}_]+)+$/u
const BRACES = /\{\{([^{}\n]+)\}\}|\{([^{}\n]+)\}/g

/** An input's XML tag, which the instructions refer to and which wraps its text. */
export function tagOf(name: string): string {
  return /^\w+$/.test(name) ? name : name.replace(/[^\p{L}\p{N}_]/gu, '_')
}

/**
 * Turns a prompt's variables into references such as `<response>`, and lists the inputs that it uses. No data enters
 * here, so data is never read as a template, and the instructions are the same for every row.
 */
export function compileTemplate(
  where: string,
  prompt: string,
  columns: readonly string[] = [],
): { instructions: string; needs: string[]; paths?: string[] } {
  const anywhere = [...STANDARD_VARIABLES, ...columns]
  const known = [...new Set([...STANDARD_VARIABLES, ...AGENT_VARIABLES, ...columns])]
  const used = new Set<string>()
  const paths = new Set<string>()
  const instructions = prompt.replace(BRACES, (braces, doubled: string | undefined, single: string) => {
    const written = doubled ?? single
    const name = written.trim()
    if (anywhere.includes(name) || known.includes(doubled ? name : written)) {
      used.add(name)
      return `<${tagOf(name)}>`
    }
    if (PATH.test(doubled ? name : written)) paths.add(name)
    // `{ id }` is more likely code than a variable, and `{"score": 1}` is no name at all.
    if (!IDENTIFIER.test(doubled ? name : written)) return braces
    const near = nearest(name, known) ?? known.find((candidate) => candidate.includes(name))
    const list = known.map((candidate) => `{${candidate}}`).join(', ')
    throw new UsageError(
      `${where}: the prompt has an unknown variable {${name}}. ${near ? `Did you mean {${near}}?` : `Use one of ${list}.`} For a column of your own, add variables: ["${name}"].`,
    )
  })
  if (used.size + paths.size === 0) {
    throw new UsageError(`${where}: the prompt has no variable, so the judge would see nothing. Add {response} to it.`)
  }
  warnOfOtherScale(where, prompt)
  return { instructions, needs: [...used], ...(paths.size > 0 && { paths: [...paths] }) }
}

/** Instructions with a reference in place of each of these dotted variables. */
export function withPathReferences(instructions: string, paths: readonly string[]): string {
  return instructions.replace(BRACES, (braces, doubled: string | undefined, single: string) => {
    const name = doubled?.trim() ?? single
    return paths.includes(name) ? `<${tagOf(name)}>` : braces
  })
}

const RATES = /\b(?:scor(?:e|es|ing)|rat(?:e|ing)|grade|mark|scale|give|return|output|respond|reply)\b/i
/** What may follow a scale. In "between 1 and 3 sentences" a noun does. */
const THEN = String.raw`(?!\.?\d)(?=\s*(?:$|[^\s\p{L}%]|(?:scale|score|rating|points?|stars?|where|with|for|based|on|by|if|when|how|according|and)\b))`
/** `from 1 (poor) to 10`, `a 0-100 scale`, `out of 10`, `give 0 if`. */
const SCALE = new RegExp(
  String.raw`(?<![\d.])(?<low>[01])(?:\.0)?\s*(?:\([^)]{0,60}\)\s*)?(?:to|and|through|or|[-–])\s*(?<high>100|10|[1-9])(?:\.0)?${THEN}|(?<!\d )out of (?:10|100)${THEN}|\b(?:give|score|return|output)(?: it)?(?: an?)? (?:0|10|100) (?:if|when|for|otherwise)\b`,
  'giu',
)

/** Warns of a prompt that asks for another scale than 1 to 5, on which 4 out of 10 would pass. */
function warnOfOtherScale(where: string, prompt: string): void {
  const sentences = prompt.split(/(?<=[.!?])\s|\n/).filter((sentence) => RATES.test(sentence))
  // "Give 1 or 2" picks scores from our scale.
  const isOther = ({ 0: text, groups: { low, high } = {} }: RegExpMatchArray): boolean =>
    low !== '1' || (/ or /.test(text) ? Number(high) > 5 : high !== '5' && high !== '2')
  const found = sentences.flatMap((sentence) => [...sentence.matchAll(SCALE)]).find(isOther)
  if (!found) return
  warn(
    `${where}: the prompt seems to ask for another scale ("${found[0]}"), and scores are read from 1 to 5, with 5 best. Say what earns a 5 and what a 1.`,
  )
}
