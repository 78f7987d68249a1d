import type { Model } from '../config.ts'
import type { Case } from '../dataset/case.ts'
import { hiddenKeys } from '../dataset/request.ts'
import { type Attachment, attachmentsOf, distinctAttachments } from '../rows/attachments.ts'
import { kindsText, type Notice } from '../rows/notices.ts'
import { fieldsOf } from '../shapes/fields.ts'
import { attachedTo, mediaInText, mediaWithin } from '../shapes/messages/attachments.ts'
import type { Definition } from './definition.ts'
import { agentInput, inputText, shownInputs } from './inputs.ts'

/** How a judge is run: its model, if it has one, and the `images` setting. */
export interface Sight {
  model: Model | undefined
  images: boolean | undefined
}

function seesSide(definition: Definition, { row }: Case, side: Attachment['of']): boolean {
  return shownInputs(definition, row).some(
    (name) => name === side || (name === 'conversation' && agentInput(name, definition.columns)),
  )
}

/** The attachments of the sides that a judge is shown, with those that are embedded in the response's text. */
export function attachmentsFor(definition: Definition, testCase: Case): Attachment[] {
  const { row } = testCase
  const all = [...attachmentsOf(row), ...attachedTo('response', mediaInText(row.response ?? ''))]
  if (all.length === 0) return all
  return distinctAttachments(all).filter(({ of }) => seesSide(definition, testCase, of))
}

/** Whether an attachment is an image that a model can be given. A provider's file id or a path is not. */
export const isSendable = ({ kind, url = '' }: Attachment): boolean =>
  kind === 'image' && /^(?:https?:\/\/|data:image\/[\w.+-]+;base64,)/i.test(url)

/** The attachments that a judge does not see. With `images: false`, the user has said that none matters. */
function unseen(definition: Definition, testCase: Case, { model, images }: Sight): Attachment[] {
  if (images === false || definition.check) return []
  return attachmentsFor(definition, testCase).filter((attachment) => !(images && model && isSendable(attachment)))
}

/** Why a judge that must see all of an answer cannot pass this one, if it cannot. */
export function whyNotPassed(definition: Definition, testCase: Case, sight: Sight): string | undefined {
  if (!definition.builtin?.seesWholeTurn) return undefined
  const parts = unseen(definition, testCase, sight).filter(({ of }) => of === 'response')
  if (parts.length === 0) return undefined
  const send = parts.every(isSendable) ? 'images: true, with a model that takes images, or ' : ''
  const kinds = kindsText(parts.map(({ kind }) => kind))
  return `${definition.name} did not see the answer's ${kinds}, so it cannot pass the answer. Set ${send}images: false to judge the text alone.`
}

/** What the summary must say of the parts of a row that a judge was not shown. */
export function unseenNotices(definition: Definition, testCase: Case, sight: Sight): Notice[] {
  if (definition.check) return []
  const notices = unseen(definition, testCase, sight).map(
    (part): Notice => ({ type: 'unseen-attachment', of: part.of, kind: part.kind, isSendable: isSendable(part) }),
  )
  if (!sight.model || sight.images === false) return notices
  const others = shownInputs(definition, testCase.row).filter(
    (name) => !/^(?:request|response|conversation)$/.test(name),
  )
  const holdsData = (name: string): boolean =>
    mediaInText(inputText(testCase, name, undefined, definition.columns)).length > 0
  return [...notices, ...others.filter(holdsData).map((input): Notice => ({ type: 'base64-left-out', input }))]
}

/** The notice for the keys beside a request's `query` or `messages` that the app got, and no judge did. */
export function unseenKeyNotices(judges: readonly Definition[], testCase: Case): Notice[] {
  const { input, columns } = testCase
  const hidden = hiddenKeys(input)
  if (hidden.length === 0) return []
  const listed = columns.get('request')?.unreadParts ?? []
  const isShown = (key: string): boolean =>
    judges.some(
      ({ paths = [], needs, builtin }) =>
        [...paths, ...needs].some((path) => path.split('.')[1] === key) ||
        (key === 'system' && builtin?.readsSystemPrompt),
    )
  // A key that is one image has the notice of an attachment.
  const isMedia = (value: unknown): boolean => typeof value === 'string' && mediaWithin(value).length > 0
  const keys = hidden.filter(
    (key) => !listed.includes(`request.${key}`) && !isShown(key) && !isMedia(fieldsOf(input)[key]),
  )
  return keys.length > 0 && judges.some(({ check }) => !check) ? [{ type: 'unseen-request-keys', keys }] : []
}
