import { quote } from '../../../schema/issues.ts'
import type { Reader } from './reader.ts'

/** A set of characters, as the content of a JavaScript class or the complement of that. */
export interface CharacterSet {
  readonly members: string
  readonly negated: boolean
}

export const VERTICAL = '\\n-\\r\\x85\\u2028\\u2029'
const HORIZONTAL = '\\t \\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000'

/** Each set without the flag `u` and, where it differs, with it. */
const POSIX = {
  alnum: ['a-zA-Z0-9', '\\p{L}\\p{N}'],
  alpha: ['a-zA-Z', '\\p{L}'],
  ascii: ['\\x00-\\x7f'],
  blank: [' \\t', HORIZONTAL],
  cntrl: ['\\x00-\\x1f\\x7f', '\\p{Cc}'],
  digit: ['\\d', '\\p{Nd}'],
  graph: ['!-~', '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}'],
  lower: ['a-z', '\\p{Ll}'],
  print: [' -~', '\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Cf}\\p{Zs}'],
  punct: ['!-\\/:-@\\[-`\\{-~', '\\p{P}$+<=>\\^`|~'],
  space: [' \\t-\\r', HORIZONTAL + VERTICAL],
  upper: ['A-Z', '\\p{Lu}'],
  word: ['\\w', '\\p{L}\\p{N}_'],
  xdigit: ['0-9a-fA-F'],
}
const BY_NAME = new Map(Object.entries(POSIX))
const BY_LETTER: Record<string, string[]> = {
  d: POSIX.digit,
  w: POSIX.word,
  s: POSIX.space,
  h: [HORIZONTAL],
  v: [VERTICAL],
}
const OWN_PROPERTIES = new Map([
  ['l&', '\\p{LC}'],
  ['xan', POSIX.alnum[1]],
  ['xsp', POSIX.space[1]],
  ['xps', POSIX.space[1]],
  ['xwd', POSIX.word[1]],
])

const pick = ([ascii = '', unicode = ascii]: readonly string[], { flags }: Reader) =>
  flags.u ? unicode : ascii

export const wordMembers = (reader: Reader) => pick(POSIX.word, reader)

function isProperty(escaped: string): boolean {
  try {
    return Boolean(new RegExp(escaped, 'u'))
  } catch {
    return false
  }
}

function property(reader: Reader, written: string): string {
  const [, scope, name = ''] = /^(?:(sc|scx|script)[:=])?([\w &-]*)$/i.exec(written) ?? []
  const spellings = [name, name.toLowerCase().replace(/(?<![a-z])[a-z]/g, (letter) => letter.toUpperCase())]
  const scopes = scope ? [scope.toLowerCase() === 'scx' ? 'scx=' : 'sc='] : ['', 'scx=']
  const candidates = scopes.flatMap((prefix) =>
    spellings.map((word) => `\\p{${prefix}${word.replace(/[ -]/g, '_')}}`),
  )
  const members = OWN_PROPERTIES.get(written.toLowerCase()) ?? candidates.find(isProperty)
  if (members) return members
  throw reader.wrong(
    `${quote(written)} is no known Unicode property`,
    'Name one such as \\p{Lu} or \\p{Greek}.',
  )
}

/** Reads `\d`, `\p{Lu}` and their like. */
export function readEscapedSet(reader: Reader): CharacterSet | undefined {
  const letter = reader.take(/\\([dwshv])/iy)?.[1]
  if (letter) return { members: pick(BY_LETTER[letter.toLowerCase()] ?? [], reader), negated: letter < 'a' }
  const [, sign, caret, name, short = ''] = reader.take(/\\([pP])(?:\{(\^?)([^}]{0,60})\}|([a-zA-Z]))/y) ?? []
  return sign
    ? { members: property(reader, name ?? short), negated: (sign === 'P') !== (caret === '^') }
    : undefined
}

/** Reads `[:alpha:]` and its like. */
export function readPosixSet(reader: Reader): CharacterSet | undefined {
  if (reader.peek(/\[([.=])[^\]]{0,30}\1\]/y)) throw reader.unsupported('a collating element')
  const [, caret, name] = reader.take(/\[:(\^?)([^\][]{0,30}):\]/y) ?? []
  if (name === undefined) return undefined
  const caseless = reader.flags.i && !reader.flags.u && (name === 'upper' || name === 'lower')
  const forms = BY_NAME.get(caseless ? 'alpha' : name)
  if (!forms)
    throw reader.wrong(`${quote(name)} is no POSIX class`, `Use one of ${[...BY_NAME.keys()].join(', ')}.`)
  return { members: pick(forms, reader), negated: caret === '^' }
}
