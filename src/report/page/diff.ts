import { count } from '../../support/text.ts'
import { button, type Child, element, prose, section } from './dom.ts'
import { isSame, type Stretch, wordDiff } from './word-diff.ts'

/** The characters that stay in view on each side of a change. */
const CONTEXT = 160
/** Where two long answers share less than this, nearly every word would be marked, and the marks say nothing. */
const LEAST_SHARED = 0.3
const SHORT_ANSWER = 80

/** A long stretch with no change, folded in the middle so that the changes are in view. */
function unchanged(text: string, isFirst: boolean, isLast: boolean): Child[] {
  if (text.length < 4 * CONTEXT) return [text]
  const edge = (at: number): number => {
    const space = text.slice(at, at + 20).indexOf(' ')
    return space >= 0 ? at + space + 1 : at + Number(/[\udc00-\udfff]/.test(text.charAt(at)))
  }
  const [start, end] = [edge(isFirst ? CONTEXT / 2 : CONTEXT), isLast ? text.length : edge(text.length - CONTEXT)]
  const hidden = text.slice(start, end)
  const node = button('unfold', () => node.replaceWith(hidden), count(hidden.length, 'unchanged character'))
  return [text.slice(0, start), node, text.slice(end)]
}

/** One of two texts, with the words that only it has marked. */
export function markedText(stretches: Stretch[], side: keyof Stretch): HTMLElement {
  const text = stretches.map((stretch) => stretch[side]).join('')
  if (!text || stretches.every(isSame)) return prose(text)
  const node = element('p', { className: 'prose', dir: 'auto' })
  for (const [at, stretch] of stretches.entries()) {
    const own = stretch[side]
    const parts = isSame(stretch)
      ? unchanged(own, at === 0, at === stretches.length - 1)
      : [own && element(side === 'before' ? 'del' : 'ins', '', own)]
    for (const part of parts) if (part) node.append(part)
  }
  return node
}

/** The diff of two answers, or nothing where one is a rewrite of the other. */
export function readableDiff(before: string, after: string): Stretch[] | undefined {
  const stretches = wordDiff(before, after)
  const shared = stretches.filter(isSame).reduce((sum, stretch) => sum + stretch.before.length, 0)
  const shorter = Math.min(before.length, after.length)
  return shorter > SHORT_ANSWER && shared < LEAST_SHARED * shorter ? undefined : stretches
}

/** Two answers side by side, under their titles. */
export function diffNode(titles: [string, string], before: string, after: string): HTMLElement {
  const stretches = readableDiff(before, after)
  return element(
    'div',
    'diff',
    section(titles[0], stretches ? markedText(stretches, 'before') : prose(before)),
    section(titles[1], stretches ? markedText(stretches, 'after') : prose(after)),
    !stretches && element('p', 'muted small', 'The answers have little in common, so no words are marked.'),
  )
}
