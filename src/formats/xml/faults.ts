import { faultAt } from '../error.ts'
import { positionAt } from '../position.ts'

/** The parser reads on to the next semicolon, however far away, before it objects to an ampersand. */
function strayAmpersand(text: string, from: number, to: number): number | undefined {
  const unread = text.slice(from, to)
  if (/^\s*<[!?]/.test(unread)) return undefined
  const found = unread.search(/&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/)
  return found === -1 || /<[!?]/.test(unread.slice(0, found)) ? undefined : from + found
}

/** How far the parser had come: the end of the last sound markup, its own offset, and two elements. */
interface Progress {
  readonly done: number
  readonly at: number
  readonly open: { readonly name: string; readonly start: number }
  readonly closed: Progress['open']
}

/** The parser's terse message as a fault that points at its cause. */
export function syntaxFault(
  text: string,
  message: string,
  { done, at, open, closed }: Progress,
  skipDoctype = false,
) {
  const fault = (offset: number, reason: string, hint?: string) => faultAt({ text, offset }, reason, { hint })
  const markup = Math.max(0, text.lastIndexOf('<', at))
  const ampersand = strayAmpersand(text, done, at + 1)
  if (ampersand !== undefined) {
    const hint = 'Write & as &amp;, and other characters as themselves or like &#160;.'
    return fault(ampersand, 'this & starts no entity that XML knows', hint)
  }
  if (/doctype/i.test(message)) {
    const which = skipDoctype ? ' that has declarations, or is malformed or misplaced,' : ''
    return fault(
      markup,
      `a DOCTYPE${which} is not allowed`,
      'Remove it, and write out any entity that it declares.',
    )
  }
  if (/XML declaration/.test(message)) {
    return fault(markup, 'the XML declaration is malformed, or is not at the very start')
  }
  if (message.startsWith('unclosed tag')) return fault(open.start, `<${open.name}> is never closed`)
  if (message.startsWith('unexpected close tag')) {
    const { line } = positionAt(text, closed.start)
    return fault(markup, `</${closed.name}> is expected, to close the element of line ${line}`)
  }
  return fault(Math.max(0, at), message.replace(/\.$/, ''))
}
