import type { Reader } from './reader.ts'

const NAME = '[a-zA-Z_]\\w{0,31}'
const NAMED_GROUP = new RegExp(`\\?(?:P?<(${NAME})>|'(${NAME})')`, 'y')
const NAMED_REFERENCE = new RegExp(
  `\\(\\?P=(${NAME})\\)|\\\\k(?:<(${NAME})>|'(${NAME})')|\\\\[gk]\\{(${NAME})\\}`,
  'y',
)

/** The capturing groups of a pattern. Each is written with a name, so that added groups shift no number. */
export class Groups {
  readonly #reader: Reader
  readonly #numbers = new Map<string, number>()
  readonly #used = new Set<string>()
  #count = 0
  #added = 0
  /** The groups that are certain to have matched before the current position. */
  readonly certain: number[] = []
  /** A back reference can only ignore case through the flag of the whole pattern. */
  needsCaselessFlag = false

  constructor(reader: Reader) {
    this.#reader = reader
  }

  /** Reads the start of a capturing group, after its `(`, and gives its number. */
  open(): number | undefined {
    const reader = this.#reader
    const name = reader.take(NAMED_GROUP)?.slice(1).find(Boolean)
    if (!name) return reader.peek(/\?/y) || reader.flags.n ? undefined : ++this.#count
    if (this.#numbers.has(name) && !reader.flags.J)
      throw reader.wrong(`two groups are named ${name}`, 'Rename one.')
    this.#numbers.set(name, this.#numbers.has(name) ? 0 : this.#count + 1)
    return ++this.#count
  }

  close(number: number, body: string): string {
    this.certain.push(number)
    return `(?<g${number}>${body})`
  }

  /** JavaScript never backtracks into a lookahead, which is all that "atomic" means. */
  atomic(body: string): string {
    const name = `a${++this.#added}`
    return `(?:(?=(?<${name}>${body}))\\k<${name}>)`
  }

  #readNumber(): number | undefined {
    const reader = this.#reader
    const name = reader.take(NAMED_REFERENCE)?.slice(1).find(Boolean)
    if (name) return this.#numbers.get(name) ?? 0
    const marked = reader.take(/\\g(?:\{(-?\d+)\}|(-?\d+))/y)
    const offset = Number(marked?.[1] ?? marked?.[2])
    if (marked) return offset < 0 ? this.#count + 1 + offset : offset
    const digits = reader.peek(/\\([1-9]\d*)/y)?.[1]
    const isOctal = Number(digits) > Math.max(9, this.#count) && /^[1-7]/.test(digits ?? '')
    return digits && !isOctal ? Number(reader.take(/\\(\d+)/y)?.[1]) : undefined
  }

  readReference(): string | undefined {
    const number = this.#readNumber()
    if (number === undefined) return undefined
    // A reference to an unmatched group fails in PCRE, but matches empty text in JavaScript.
    if (!this.certain.includes(number)) {
      throw this.#reader.unsupported(
        'a back reference to a group that may not have matched',
        'Refer to an earlier group that always takes part: (a?)\\1 in place of (a)?\\1.',
      )
    }
    this.needsCaselessFlag ||= this.#reader.flags.i === true
    this.#used.add(`g${number}`)
    return `\\k<g${number}>`
  }

  withoutUnusedNames(source: string): string {
    return source.replace(/\(\?<(g\d+)>/g, (whole, name: string) => (this.#used.has(name) ? whole : '(?:'))
  }
}
