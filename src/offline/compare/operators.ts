import type { Sentence } from '../text/passage.ts'
import type { Fault } from './fault.ts'

const COMPARISON = /(?<![-=<>])([<>!]=|[<>≤≥≠=])(?![=<>]) ?([$£€]?\d[\d.,]{0,20}(?<![.,])|\b[a-z]\b)/g
const SPELLINGS: Record<string, string> = { '≤': '<=', '≥': '>=', '≠': '!=' }

const comparisonsIn = ({ text }: Sentence) =>
  Array.from(text.matchAll(COMPARISON), ([written, sign = '', operand]) => ({
    written,
    sign: SPELLINGS[sign] ?? sign,
    operand,
  }))

/** Finds a value that a claim and its evidence put behind different operators: "< 5 mg" for "> 5 mg" or "<= 5 mg". */
export function changedOperator(claim: Sentence, evidence: Sentence): Fault | undefined {
  const [token] = claim.tokens
  if (!token || !/[<>≤≥≠=]/.test(claim.text)) return undefined
  const theirs = comparisonsIn(evidence)
  for (const { written, sign, operand } of comparisonsIn(claim)) {
    const facing = theirs.filter((other) => other.operand === operand)
    const [other] = facing
    if (!other || facing.some((same) => same.sign === sign)) continue
    return {
      kind: 'operator',
      isCertain: true,
      claim,
      token: { ...token, text: written },
      evidence,
      rival: { ...token, text: other.written },
    }
  }
  return undefined
}
