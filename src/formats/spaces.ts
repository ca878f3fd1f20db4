/** Spaces that look plain, and come with text that is pasted from a web page or a word processor. */
const SPACE = '[\\u00a0\\u2000-\\u200a\\u202f\\u205f\\u3000]'

export const UNUSUAL_SPACES = new RegExp(SPACE, 'g')

/** One in the indentation, or beside a mark that parts a key from its value. */
const MISPLACED = new RegExp(`(?<=(?:^|[-:=,[{])[ \\t]{0,200})${SPACE}|${SPACE}(?= ?[:=#]|$)`, 'gm')

/** The offset of the last unusual space that stands where the syntax would have a plain one, or -1. */
export function lastMisplacedSpace(text: string): number {
  let last = -1
  for (const { index } of text.matchAll(MISPLACED)) last = index
  return last
}

/** The hint for a line that has an unusual space. */
export function spaceHint(line: string): string | undefined {
  const code = line.codePointAt(line.search(UNUSUAL_SPACES))
  if (code === undefined) return undefined
  const isNoBreak = code === 0xa0 || code === 0x2007 || code === 0x202f
  const name = isNoBreak ? 'a no-break space' : `the space U+${code.toString(16).toUpperCase()}`
  return `Use plain spaces; this line has ${name}.`
}
