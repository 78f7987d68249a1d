const articles = [
  { doc_uri: 'refunds.md', topic: /refund/i, content: 'Refunds are issued within 14 days.' },
  { doc_uri: 'shipping.md', topic: /shipping/i, content: 'Shipping takes 3 working days.' },
  { doc_uri: 'warranty.md', topic: /warranty/i, content: 'The warranty lasts 2 years.' },
  { doc_uri: 'gifts.md', topic: /gift/i, content: 'A gift card is valid for 12 months.' },
]

export async function search(request: string) {
  return articles.filter(({ topic }) => topic.test(request)).map(({ doc_uri, content }) => ({ doc_uri, content }))
}

export async function generate(_request: string, chunks: { content: string }[]) {
  return chunks[0]?.content ?? "Sorry, I don't know."
}
