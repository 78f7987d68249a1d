/** Asks the loopback server, under a model's name that shows who asked. */
export async function complete(content: string, signal?: AbortSignal, model = 'in-house'): Promise<string> {
  const body = JSON.stringify({ model, messages: [{ role: 'user', content }] })
  const response = await fetch(`${process.env.JUDGE_BASE_URL}/chat/completions`, { method: 'POST', body, signal })
  const { choices } = (await response.json()) as { choices: [{ message: { content: string } }] }
  return choices[0].message.content
}
