import type { AST } from 'toml-eslint-parser'
import { faultAt, tooDeep } from '../error.ts'
import { tomlParser } from '../library.ts'

const MARKS = /"""|'''|["'#[\]{}.,=\n]/g
const ENDS: Record<string, RegExp> = {
  '"""': /\\.|"{3,5}/gs,
  "'''": /'{3,5}/g,
  '"': /\\.|["\n]/g,
  "'": /['\n]/g,
  '#': /(?=\n)/g,
}

function endOf(text: string, end: RegExp, from: number): number {
  end.lastIndex = from
  for (let found = end.exec(text); found; found = end.exec(text)) {
    if (!found[0].startsWith('\\')) return end.lastIndex
  }
  return text.length
}

/** Refuses deep brackets and long dotted keys before the parser builds them. The exact limit is held later. */
function refuseDeepNesting(text: string, maxDepth: number): void {
  const marks = new RegExp(MARKS)
  let brackets = 0
  let dots = 0
  for (let found = marks.exec(text); found; found = marks.exec(text)) {
    const [mark] = found
    const end = ENDS[mark]
    if (end) marks.lastIndex = endOf(text, end, marks.lastIndex)
    else dots = mark === '.' ? dots + 1 : 0
    if (mark === '[' || mark === '{') brackets++
    else if (mark === ']' || mark === '}') brackets--
    if (Math.max(brackets, dots) > maxDepth) throw tooDeep({ text, offset: found.index }, maxDepth)
  }
}

/** The syntax tree of a TOML 1.1 text. `onDuplicate` may throw a better fault for a key that is given twice. */
export function parseToml(
  text: string,
  maxDepth: number,
  onDuplicate?: (offset: number) => void,
): AST.TOMLTopLevelTable {
  refuseDeepNesting(text, maxDepth)
  const { parseTOML, ParseError } = tomlParser()
  try {
    // TOML has no lone CR, but the other formats take it as a line end.
    return parseTOML(text.replace(/\r(?!\n)/g, '\n'), { tomlVersion: '1.1' }).body[0]
  } catch (error) {
    if (!(error instanceof ParseError)) throw error
    const offset = Math.max(0, Math.min(error.index, text.length))
    if (error.message.includes('multiple times')) onDuplicate?.(offset)
    const reason = error.message.replace(/^./, (first) => first.toLowerCase()).replace(/\.$/, '')
    const isBareWord = /= *[^\s"'[{=]*$/.test(text.slice(Math.max(0, offset - 80), offset))
    throw faultAt({ text, offset }, reason, { hint: isBareWord ? 'Put text in quotes.' : undefined })
  }
}
