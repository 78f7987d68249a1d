import { isRecord } from '../support/record.ts'
import type { Row } from './row.ts'

/** A part of a request or an answer that is not text. */
export interface Attachment {
  of: 'request' | 'response'
  kind: 'image' | 'audio' | 'pdf' | 'file'
  mediaType?: string
  /** A `data:` URL where the bytes are embedded. A provider's file id gives none. */
  url?: string
}

/** Where a row keeps its attachments: the first, unless the user has a column of that name for something else. */
export const ATTACHMENT_COLUMNS: readonly string[] = ['attachments', 'message_attachments']

/** Whether a value is a list of attachments. */
export function isAttachmentList(value: unknown): value is Attachment[] {
  const isOne = (item: unknown): boolean =>
    isRecord(item) &&
    /^(?:request|response) (?:image|audio|pdf|file)$/.test(`${item.of} ${item.kind}`) &&
    (item.url === undefined || typeof item.url === 'string')
  return Array.isArray(value) && value.length > 0 && value.every(isOne)
}

/** A row's attachments, or those of one side. */
export function attachmentsOf(row: Partial<Row>, of?: Attachment['of']): Attachment[] {
  for (const name of ATTACHMENT_COLUMNS) {
    const all = row[name]
    if (isAttachmentList(all)) return of ? all.filter((attachment) => attachment.of === of) : all
  }
  return []
}

/** Each attachment once, the request's first. Two that have no URL cannot be told apart. */
export function distinctAttachments(all: readonly Attachment[]): Attachment[] {
  const distinct = all.filter(
    ({ of, kind, url }, at) =>
      at === all.findIndex((other) => other.of === of && other.kind === kind && other.url === url),
  )
  return [...distinct.filter(({ of }) => of === 'request'), ...distinct.filter(({ of }) => of === 'response')]
}

/** Gives a row these attachments in place of those that it has. */
export function setAttachments(row: Row, attachments: readonly Attachment[]): void {
  for (const name of ATTACHMENT_COLUMNS) if (isAttachmentList(row[name])) delete row[name]
  if (attachments.length === 0) return
  const free = ATTACHMENT_COLUMNS.find((name) => row[name] === undefined) ?? 'message_attachments'
  row[free] = distinctAttachments(attachments)
}
