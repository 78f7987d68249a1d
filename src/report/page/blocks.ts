/** The elements that hold data under an attribute. */
export function blocksWith(attribute: string): Element[] {
  return [...document.querySelectorAll(`script[${attribute}]`)]
}

function inflate(base64: string): Promise<string> {
  const binary = atob(base64)
  const bytes = new Uint8Array(binary.length)
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at)
  return new Response(new Response(bytes).body?.pipeThrough(new DecompressionStream('deflate'))).text()
}

/** The data of a block, plain or compressed. */
export async function readBlock<Data>(block: Element): Promise<Data> {
  const text = block.textContent ?? ''
  return JSON.parse(block.getAttribute('type') === 'application/json' ? text : await inflate(text)) as Data
}

/** Reads blocks that are needed only once. */
export function takeBlocks<Data>(attribute: string): Promise<Data[]> {
  return Promise.all(
    blocksWith(attribute).map((block) => {
      // Parsed, its text would only be a second copy in memory.
      block.remove()
      return readBlock<Data>(block)
    }),
  )
}
