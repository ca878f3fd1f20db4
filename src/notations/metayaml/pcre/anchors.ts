import { wordMembers } from './named-sets.ts'
import type { Reader } from './reader.ts'

/** PCRE's `$` also matches before a line break at the end of the text. */
const END_OR_LAST_BREAK = '(?=\\n?$)'

function boundary(reader: Reader, wanted: boolean): string {
  if (!reader.flags.u) return wanted ? '\\b' : '\\B'
  const word = `[${wordMembers(reader)}]`
  const [afterWord, afterOther] = wanted ? '!=' : '=!'
  return `(?:(?<=${word})(?${afterWord}${word})|(?<!${word})(?${afterOther}${word}))`
}

/** Reads an anchor or a word boundary, which matches a position and no character. */
export function readAnchor(reader: Reader): string | undefined {
  const { m: multiline, D: strictEnd } = reader.flags
  switch (reader.take(/[$^]|\\[AGZzbB]/y)?.[0]) {
    case '^':
      return multiline ? '(?:^|(?<=\\n)(?!$))' : '^'
    case '$':
      return multiline ? '(?=\\n|$)' : strictEnd ? '$' : END_OR_LAST_BREAK
    case '\\A':
    case '\\G':
      return '^'
    case '\\Z':
      return END_OR_LAST_BREAK
    case '\\z':
      return '$'
    case '\\b':
      return boundary(reader, true)
    case '\\B':
      return boundary(reader, false)
    default:
      return undefined
  }
}
