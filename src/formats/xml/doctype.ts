const SKIPPED = /[ \t\r\n]+|<!--.*?-->|<\?.*?\?>/sy
const QUOTED = String.raw`\s+(?:"[^"]*"|'[^']*')`
const OPENING = new RegExp(
  String.raw`<!DOCTYPE\s+[^\s<>[\]"']+(?:\s+(?:SYSTEM|PUBLIC${QUOTED})${QUOTED})?\s*`,
  'y',
)

/** The offset after any white space, comments and processing instructions. */
function skipMisc(text: string, from: number): number {
  let at = from
  for (SKIPPED.lastIndex = at; SKIPPED.test(text); ) at = SKIPPED.lastIndex
  return at
}

/**
 * The text with spaces in place of a DOCTYPE that at most names a DTD, so that every offset stays the same.
 * One that has declarations is left for the parser to refuse.
 */
export function withoutEmptyDoctype(text: string): string {
  const start = skipMisc(text, 0)
  OPENING.lastIndex = start
  if (!OPENING.test(text)) return text
  let end = OPENING.lastIndex
  if (text[end] === '[') {
    end = skipMisc(text, end + 1)
    if (text[end] !== ']') return text
    end = skipMisc(text, end + 1)
  }
  return text[end] === '>' ? text.slice(0, start) + ' '.repeat(end + 1 - start) + text.slice(end + 1) : text
}
