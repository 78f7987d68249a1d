import { button, element } from './dom.ts'

/** Copies an example, and shows it too: a page served over plain HTTP has no clipboard. */
export function copyButton(label: string, title: string, example: () => string): HTMLElement {
  const outcome = element('div', { role: 'status' })
  const copy = async (): Promise<void> => {
    const line = element('input', {
      className: 'example',
      readOnly: true,
      value: example(),
      ariaLabel: 'Corrected row',
    })
    const say = (text: string): void => outcome.replaceChildren(element('p', 'muted small', text), line)
    try {
      await navigator.clipboard.writeText(line.value)
      say('Copied. Paste it as a line of your examples or calibration data.')
    } catch {
      say('The browser kept the clipboard closed. Copy this line by hand.')
      line.focus()
      line.select()
    }
  }
  const node = button('link small', copy, label)
  node.title = title
  return element('div', 'correction', node, outcome)
}
