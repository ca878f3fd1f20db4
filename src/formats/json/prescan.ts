import { tooDeep } from '../error.ts'
import { SAFE_DIGITS } from '../numbers.ts'

export interface Prescan {
  /** No comment, and no number that a double might round, so `JSON.parse` loses nothing. */
  readonly plain: boolean
  readonly keys: number
  /** Keys and values together. A map or a list counts as two, and an empty one as three. */
  readonly size: number
}

const QUOTE = 0x22
const BACKSLASH = 0x5c

function closingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let before = at - 1
    while (text.charCodeAt(before) === BACKSLASH) before--
    if ((at - before) % 2 === 1) return at
  }
  return text.length
}

function commentEnd(text: string, slash: number): number {
  const end = text[slash + 1] === '*' ? /\*\//g : /[\r\n]/g
  end.lastIndex = slash + 2
  return end.test(text) ? end.lastIndex - 1 : text.length
}

/** One quick pass that enforces the nesting limit before anything is built. It does not check the syntax. */
export function prescan(text: string, maxDepth: number): Prescan {
  let plain = true
  let keys = 0
  let values = 1
  let depth = 0
  let digits = 0
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code >= 0x2e && code <= 0x39 && code !== 0x2f) {
      if (++digits > SAFE_DIGITS) plain = false
      continue
    }
    if (code === QUOTE) at = closingQuote(text, at)
    else if (code === 0x3a /* : */) keys++
    else if (code === 0x2c /* , */) values++
    else if (code === 0x7b /* { */ || code === 0x5b /* [ */) {
      values += 2
      if (++depth > maxDepth) throw tooDeep({ text, offset: at }, maxDepth)
    } else if (code === 0x7d /* } */ || code === 0x5d /* ] */) depth--
    else if (digits > 0 && (code === 0x65 /* e */ || code === 0x45) /* E */) plain = false
    else if (code === 0x2f /* slash */) {
      plain = false
      at = commentEnd(text, at)
    }
    digits = 0
  }
  return { plain, keys, size: keys + values }
}
