import { faultAt } from '../error.ts'
import { positionAt } from '../position.ts'

/** Finds an unescaped ampersand. The parser reports one only at the next semicolon, which may be far away. */
function unescapedAmpersand(text: string, from: number, to: number): number | undefined {
  const unread = text.slice(from, to)
  if (/^\s*<[!?]/.test(unread)) return undefined
  const found = unread.search(/&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/)
  return found === -1 || /<[!?]/.test(unread.slice(0, found)) ? undefined : from + found
}

/** The parser's state: the end of the last valid markup, its offset, the open element and the last closed one. */
interface ParserState {
  readonly done: number
  readonly at: number
  readonly open: { readonly name: string; readonly start: number }
  readonly closed: ParserState['open']
}

/** Turns the parser's short message into an error that points at the cause. */
export function syntaxError(
  text: string,
  message: string,
  { done, at, open, closed }: ParserState,
  skipDoctype = false,
) {
  const fault = (offset: number, reason: string, hint?: string) => faultAt({ text, offset }, reason, { hint })
  const markup = Math.max(0, text.lastIndexOf('<', at))
  const ampersand = unescapedAmpersand(text, done, at + 1)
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
