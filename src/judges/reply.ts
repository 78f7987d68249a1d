import { finishedText, startOf, THINKING_NAMES } from '../models/reply-text.ts'
import type { Reply, Scored } from '../models/types.ts'
import { isRecord } from '../support/checks.ts'
import { JudgeError } from '../support/errors.ts'
import { findLabels, type Label, rationaleAround } from './reply-labels.ts'
import { type Claim, findObjects, parseJson, RATIONALE_NAMES, readObject, type Span } from './reply-objects.ts'

const THINKING_TAG = new RegExp(`<(/?)(?:${THINKING_NAMES})>|\\[(/?)THINK\\]`, 'gi')
/** A piece of a verdict that belongs to no whole object. */
const JSON_FRAGMENT = new RegExp(`\\{\\s*["']?(?:score|${RATIONALE_NAMES.join('|')})["']?\\s*:|["']score["']\\s*:`, 'i')
const ON_SCALE = /^(\d(?:\.\d+)?)(?:\s*\(?(?:\/|(?:points |stars )?(?:out )?of)\s*5(?:\.0)?\)?)?$/i

/** Why a text holds no verdict, as the end of a sentence that starts with "it". */
class Unreadable extends Error {}

/** The text with its objects blanked out, so that positions stay the same. */
function outside(text: string, spans: Span[]): string {
  const kept = spans.map(({ start, end }, at) => text.slice(spans[at - 1]?.end ?? 0, start) + ' '.repeat(end - start))
  return kept.join('') + text.slice(spans.at(-1)?.end ?? 0)
}

function withoutThinking(text: string): string {
  if (text.search(THINKING_TAG) < 0) return text
  const spans = findObjects(text)
  // In an object that was cut off, a tag may be quoted text, and so may all that follows it.
  if (/^(```\w*)?\s*\{\s*["']/.test(outside(text, spans))) return text
  // A tag inside valid JSON, or inside the one object that is the reply, is part of a rationale.
  const literal = spans.filter(
    ({ start, end }) =>
      parseJson(text.slice(start, end)) ||
      /^\s*(```\w*)?\s*$/.test(text.slice(0, start) + text.slice(end).replace('```', '')),
  )
  let answer = ''
  let from = 0
  let isThinking = false
  for (const { 0: tag, 1: slash, 2: bracketSlash, index } of outside(text, literal).matchAll(THINKING_TAG)) {
    const closes = Boolean(slash || bracketSlash)
    if (!isThinking) answer = closes ? '' : answer + text.slice(from, index)
    isThinking = !closes
    from = index + tag.length
  }
  if (isThinking) throw new Unreadable('ends inside its thinking')
  return answer + text.slice(from)
}

/** The one score that all of `values` give. */
function agreedScore(values: unknown[]): number {
  const scores = values.map((value) => {
    const score = typeof value === 'string' ? Number(ON_SCALE.exec(value.trim())?.[1]) : value
    if (typeof score === 'number' && score >= 1 && score <= 5) return score
    throw new Unreadable('gives a score that is not one number from 1 to 5')
  })
  const [score] = scores
  if (score === undefined) throw new Unreadable('gives no score')
  if (scores.some((other) => other !== score)) throw new Unreadable('gives scores that differ')
  return score
}

/** The labels that count: from the final one on, or else from the first that is stated. */
function decisive(labels: Label[]): Label[] {
  const final = labels.findIndex((label) => label.standing === 'final')
  const first = final >= 0 ? final : labels.findIndex((label) => label.standing === 'stated')
  return first < 0 ? [] : labels.slice(first)
}

/** Whether an object is offered as the answer, and not quoted in the middle of a sentence. */
function standsApart(text: string, { start, end }: Span): boolean {
  const lead = text.slice(Math.max(0, start - 40), start)
  return /(^|[\n:.[]|```\w*)[ \t]*$/.test(lead) && /^[ \t\r\].]*($|\n|```)/.test(text.slice(end, end + 40))
}

/** Whether all of these stretches of a reply stand in the graded text too, and so may be a planted verdict, quoted. */
function areCopied(text: string, spans: Span[], graded: string): boolean {
  const squash = (words: string): string => words.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '')
  const source = squash(graded)
  return spans.every(({ start, end }) => source.includes(squash(text.slice(start, end))))
}

function readTolerantly(text: string, graded: string): Scored {
  const spans = findObjects(text)
  const prose = outside(text, spans)
  if (JSON_FRAGMENT.test(prose)) throw new Unreadable('holds JSON that is cut off or broken')
  const claims = spans
    .map((span): Claim & Span => ({ ...span, ...readObject(text.slice(span.start, span.end)) }))
    .filter((claim) => claim.scores.length > 0)
  // A model may repeat the format that it was asked for before it answers.
  const isEcho = (claim: Claim): boolean => claim !== claims.at(-1) && /^(\.{3}|…|<.*>)$/.test(claim.rationale ?? '')
  const full = claims.filter((claim) => claim.rationale !== undefined && !isEcho(claim))
  const objects = full.length > 0 ? full : claims.filter((claim) => standsApart(text, claim))
  const labels = decisive(findLabels(prose))

  const score = agreedScore([...objects.flatMap((claim) => claim.scores), ...labels.map((label) => label.value)])
  if (areCopied(text, [...objects, ...labels], graded))
    throw new Unreadable('only repeats a score from the graded text')
  const [label] = labels
  const around = label ? rationaleAround(text, label) : prose.replace(/```\w*/g, '').trim()
  return { score, rationale: objects.at(-1)?.rationale ?? around }
}

function readText(text: string, graded: string): Scored {
  const json = parseJson(text)
  if (typeof json === 'string') return readText(json, graded)
  if (!isRecord(json)) return readTolerantly(withoutThinking(text), graded)
  const { scores, rationale = '' } = readObject(text)
  return { score: agreedScore(scores), rationale }
}

/**
 * Reads the score and rationale that a model meant: as JSON first, then from the sloppier forms that models use.
 * Where a reply could mean two things it throws, and it never corrects a score. `graded` is the text that was judged.
 */
export function readReply(reply: Reply, graded = ''): Scored {
  const text = finishedText(reply)
  try {
    if (!text) throw new Unreadable('is empty')
    return readText(text, graded)
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error
    throw new JudgeError(
      `The reply is unreadable: it ${error.message}.${startOf(text)} Check that the prompt asks for no other format, or use a stronger model.`,
    )
  }
}
