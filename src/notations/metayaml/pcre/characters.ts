import { otherCases } from '../../letter-case.ts'
import { type CharacterSet, readEscapedSet, readPosixSet } from './named-sets.ts'
import type { Reader } from './reader.ts'

export const ANY = '[\\s\\S]'
const CONTROLS: Record<string, number> = { a: 7, b: 8, e: 27, f: 12, n: 10, r: 13, t: 9 }

function spell(code: number, inClass: boolean): string {
  const character = String.fromCodePoint(code)
  if (code < 32 || code > 126) return /\p{L}/u.test(character) ? character : `\\u{${code.toString(16)}}`
  return /[$^\\.*+?()[\]{}|/]/.test(character) || (inClass && character === '-')
    ? `\\${character}`
    : character
}

function readEscapedCode(reader: Reader): number {
  const hex = reader.take(/(?:x\{|N\{U\+)([\da-fA-F]+)\}|x(?!\{)([\da-fA-F]{0,2})/y)
  const octal = hex ? undefined : reader.take(/o\{([0-7]+)\}|([0-7]{1,3})/y)
  const number = hex ?? octal
  if (number) {
    const code = Number.parseInt(number[1] || number[2] || '0', hex ? 16 : 8)
    if (code <= 0x10ffff && (code < 0xd800 || code > 0xdfff)) return code
    throw reader.wrong('no character has this number', 'Write a code point, like \\x{20AC}.')
  }
  const control = reader.take(/c([ -~])/y)?.[1]
  if (control) return control.toUpperCase().charCodeAt(0) ^ 64
  const letter = reader.take(/[a-zA-Z]/y)?.[0]
  if (!letter) return reader.nextCode()
  const hint = letter === 'u' ? 'PCRE writes a code point as \\x{20AC}.' : 'A letter needs no backslash.'
  const code = CONTROLS[letter]
  if (code === undefined) throw reader.wrong(`\\${letter} has no meaning here`, hint)
  return code
}

function readMember(reader: Reader, inClass: boolean): number | CharacterSet {
  if (reader.quoting) return reader.nextCode()
  const set = readEscapedSet(reader) ?? (inClass ? readPosixSet(reader) : undefined)
  return set ?? (reader.take(/\\/y) ? readEscapedCode(reader) : reader.nextCode())
}

const casesOf = (members: string, { flags }: Reader) => (flags.i ? otherCases(members, flags.u === true) : '')

function writeSet({ members, negated }: CharacterSet): string {
  if (!/^\\(?:[dw]|p\{[^}]*\})$/.test(members)) return `[${negated ? '^' : ''}${members}]`
  return negated ? members.slice(0, 2).toUpperCase() + members.slice(2) : members
}

/** Reads a character or a named set, outside a class. */
export function readCharacter(reader: Reader): string {
  const member = readMember(reader, false)
  if (typeof member !== 'number') return writeSet(member)
  const others = casesOf(spell(member, true), reader)
  return others ? `[${spell(member, true)}${others}]` : spell(member, false)
}

/** Reads the end of a range that starts at `first`, if one does, and writes the range or the character. */
function readRange(reader: Reader, first: number): string {
  reader.readQuoteMarks()
  if (reader.quoting || !reader.take(/-(?!(?:\\Q\\E|\\E)*\])/y)) return spell(first, true)
  reader.readQuoteMarks()
  const last = readMember(reader, true)
  if (typeof last === 'number' && last >= first) return `${spell(first, true)}-${spell(last, true)}`
  throw reader.wrong(
    'a range must run from a character to a later one',
    'Put a plain hyphen last in its class.',
  )
}

/** Reads a class, after its `[`. */
export function readClass(reader: Reader): string {
  if (reader.peek(/([:.=])[^\][]{0,30}\1\]/y)) {
    throw reader.wrong('a POSIX class stands outside a class', 'Write it like [[:alpha:]].')
  }
  reader.readQuoteMarks()
  const negated = !reader.quoting && reader.take(/\^/y) !== undefined
  let letters = ''
  let sets = ''
  const complements: string[] = []
  for (let isFirst = true; ; isFirst = false) {
    reader.readQuoteMarks()
    if (reader.done) throw reader.wrong('a [ is never closed')
    if (!isFirst && !reader.quoting && reader.take(/\]/y)) break
    const member = readMember(reader, true)
    if (typeof member === 'number') letters += readRange(reader, member)
    else if (reader.peek(/-[^\]]/y))
      throw reader.wrong('a range starts at a set', 'Put a plain hyphen last in its class.')
    else if (member.negated && writeSet(member).startsWith('[')) complements.push(writeSet(member))
    else sets += member.negated ? writeSet(member) : member.members
  }
  const members = sets + letters + (letters && casesOf(letters, reader))
  if (complements.length === 0) return `[${negated ? '^' : ''}${members}]`
  // A lookahead tries the parts only once. As plain alternatives, overlapping parts would backtrack
  // exponentially.
  return `(?:(?${negated ? '!' : '='}${[`[${members}]`, ...complements].join('|')})${ANY})`
}
