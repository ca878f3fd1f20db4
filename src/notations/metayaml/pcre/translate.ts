import { schemaError } from '../../../schema/issues.ts'
import { readAnchor } from './anchors.ts'
import { ANY, readCharacter, readClass } from './characters.ts'
import { openPattern } from './delimiters.ts'
import { Groups } from './groups.ts'
import { VERTICAL } from './named-sets.ts'
import type { Reader } from './reader.ts'

const MAX_LENGTH = 20_000
/** V8 compiles a pattern at its first use, and runs out of stack on some thousands of these. */
const MAX_CLASSES = 3000
const MAX_OPERATORS = 1000
const MAX_NESTING = 250
const MAX_REPEATS = 65_535
const QUANTIFIER = /[*+?]|\{(\d+)(?:,(\d*))?\}/y

const INEXPRESSIBLE: [RegExp, string][] = [
  [/\(\?(?:R|[+-]?\d|&|P>)|\\g[<']/y, 'recursion or a call of a group'],
  [/\(\?\(/y, 'a conditional group'],
  [/\(\?\|/y, 'a branch reset group'],
  [/\(\?C/y, 'a callout'],
  [/\(\*[A-Za-z:]/y, 'a (*VERB)'],
  [/\\K/y, '\\K'],
  [/\\X/y, '\\X, a grapheme cluster'],
  [/\\C/y, '\\C, a single byte'],
]

class Translator {
  readonly #reader: Reader
  readonly #groups: Groups
  #depth = 0
  #behind = false
  /** Something in the pattern would match more under JavaScript's flag `i`. */
  #isCaseSensitive = false

  constructor(reader: Reader) {
    this.#reader = reader
    this.#groups = new Groups(reader)
  }

  translate(): RegExp {
    const reader = this.#reader
    const groups = this.#groups
    const anchored = reader.flags.A
    const source = groups.withoutUnusedNames(this.#alternatives())
    if (reader.take(/\)/y)) throw reader.wrong('a ) closes no group')
    if (groups.needsCaselessFlag && this.#isCaseSensitive) {
      throw reader.unsupported('a back reference that ignores case beside parts that heed it')
    }
    return new RegExp(anchored ? `^(?:${source})` : source, groups.needsCaselessFlag ? 'iu' : 'u')
  }

  #alternatives(): string {
    const { certain } = this.#groups
    const before = certain.length
    const options = [this.#sequence()]
    while (this.#reader.take(/\|/y)) {
      certain.length = before
      options.push(this.#sequence())
      certain.length = before
    }
    return options.join('|')
  }

  #skipIgnored(): void {
    const reader = this.#reader
    const ignored = reader.flags.x ? /\(\?#[^)]*\)|[ \t-\r]+|#[^\n]*/y : /\(\?#[^)]*\)/y
    do reader.readQuoteMarks()
    while (!reader.quoting && reader.take(ignored))
  }

  #sequence(): string {
    const reader = this.#reader
    let source = ''
    for (
      this.#skipIgnored();
      !reader.done && (reader.quoting || !reader.peek(/[|)]/y));
      this.#skipIgnored()
    ) {
      if (!reader.quoting && this.#switchFlags(/\(\?(\^?)([imsxnUJ]*)(?:-([imsxnUJ]*))?\)/y)) continue
      const anchor = reader.quoting ? undefined : readAnchor(reader)
      source += anchor ?? this.#repeated()
    }
    return source
  }

  #switchFlags(syntax: RegExp): boolean {
    const reader = this.#reader
    const [whole, reset, on = '', off = ''] = reader.take(syntax) ?? []
    if (on.includes('xx'))
      throw reader.unsupported('the flag xx', 'Use x, and leave the spaces out of classes.')
    const set = (letters: string, value: boolean) =>
      Object.fromEntries([...letters].map((flag) => [flag, value]))
    if (whole)
      reader.flags = {
        ...reader.flags,
        ...set(reset ? 'imsxn' : '', false),
        ...set(on, true),
        ...set(off, false),
      }
    return whole !== undefined
  }

  #repeated(): string {
    const reader = this.#reader
    const groups = this.#groups
    const before = groups.certain.length
    const atom = this.#atom()
    this.#skipIgnored()
    const [quantifier, min = '0', max] = (reader.quoting ? undefined : reader.take(QUANTIFIER)) ?? []
    if (!quantifier) return atom
    if (Number(min) > Number(max || min) || Number(max || min) > MAX_REPEATS) {
      throw reader.wrong(
        'the counts of a repeat are out of order or too large',
        `Write {min,max}, up to ${MAX_REPEATS}.`,
      )
    }
    if (quantifier !== '+' && Number(min) === 0) groups.certain.length = before
    this.#skipIgnored()
    const manner = reader.quoting ? undefined : reader.take(/[?+]/y)?.[0]
    const source = (/^\(\?<?[=!]/.test(atom) ? `(?:${atom})` : atom) + quantifier
    if (manner === '+') return this.#atomic(source)
    return (manner === '?') === (reader.flags.U === true) ? source : `${source}?`
  }

  /** A lookbehind has a fixed length in PCRE and cannot backtrack, so a plain group is enough there. */
  #atomic(body: string): string {
    return this.#behind ? `(?:${body})` : this.#groups.atomic(body)
  }

  #atom(): string {
    const reader = this.#reader
    if (reader.quoting) return this.#character(readCharacter)
    const feature = INEXPRESSIBLE.find(([syntax]) => reader.peek(syntax))?.[1]
    if (feature) throw reader.unsupported(feature)
    if (reader.take(QUANTIFIER)) throw reader.wrong('there is nothing to repeat')
    const reference = this.#groups.readReference()
    if (reference && this.#behind) throw reader.unsupported('a back reference in a lookbehind')
    this.#isCaseSensitive ||= reference !== undefined && !reader.flags.i
    if (reference) return reference
    if (reader.take(/\(/y)) return this.#group()
    if (reader.take(/\[/y)) return this.#character(readClass)
    if (reader.take(/\./y)) return reader.flags.s ? ANY : '[^\\n]'
    if (reader.take(/\\N(?!\{(?!\d))/y)) return '[^\\n]'
    if (reader.take(/\\R/y)) return `(?:\\r\\n|(?!\\r\\n)[${VERTICAL}])`
    return this.#character(readCharacter)
  }

  #character(read: (reader: Reader) => string): string {
    const source = read(this.#reader)
    this.#isCaseSensitive ||= !this.#reader.flags.i || /\\p\{L[lut]\}/i.test(source)
    return source
  }

  #group(): string {
    const reader = this.#reader
    const groups = this.#groups
    const behind = this.#behind
    const { flags } = reader
    const before = groups.certain.length
    if (++this.#depth > MAX_NESTING)
      throw reader.wrong(`groups are nested over ${MAX_NESTING} deep`, 'Flatten them.')
    const number = groups.open()
    const kind = number ? undefined : reader.take(/\?(?:<?[=!]|>)/y)?.[0]
    const isPlain =
      number || kind || !reader.peek(/\?/y) || this.#switchFlags(/\?(\^?)([imsxnUJ]*)(?:-([imsxnUJ]*))?:/y)
    if (!isPlain) throw reader.wrong('no kind of group starts like this', 'See what follows the (?.')
    if (kind && kind !== '?>') this.#behind = kind.startsWith('?<')
    const body = this.#alternatives()
    if (!reader.take(/\)/y)) throw reader.wrong('a ( is never closed')
    reader.flags = flags
    this.#behind = behind
    this.#depth--
    if (kind?.endsWith('!')) groups.certain.length = before
    if (number) return groups.close(number, body)
    return kind === '?>' ? this.#atomic(body) : `(${kind ?? '?:'}${body})`
  }
}

/** Turns a delimited PCRE pattern into a `RegExp` that matches the same text, or throws a `SchemaError`. */
export function translatePcre(written: string): RegExp {
  if (written.length > MAX_LENGTH) {
    throw schemaError(
      `The pattern is longer than ${MAX_LENGTH} characters.`,
      'Split it over the options of a choice.',
    )
  }
  const pattern = new Translator(openPattern(written)).translate()
  const count = (parts: RegExp) => pattern.source.match(parts)?.length ?? 0
  if (count(/\(\?|[*+?}]/g) > MAX_OPERATORS || count(/\[|\\[dw]/gi) > MAX_CLASSES) {
    throw schemaError(
      'The pattern has too many groups, repeats or classes.',
      'Split it over the options of a choice.',
    )
  }
  // Messages show the pattern as its author wrote it.
  return Object.defineProperty(pattern, 'toString', { value: () => written.trim().replace(/\r?\n/g, '\\n') })
}
