import { tooDeep } from '../error.ts'

const TOKEN = /"""|'''|["'#[\]{},=.\r\n]|[^\s"'#[\]{},=.]+/g
const ENDS = new Map([
  ['"""', /\\.|"{3,5}/gs],
  ["'''", /'{3,5}/g],
  ['"', /\\.|["\r\n]/g],
  ["'", /['\r\n]/g],
  ['#', /(?=[\r\n])/g],
])

/** Steps through words, strings and marks, past comments. It does not check the syntax. */
export class Tokens {
  readonly text: string
  readonly #pattern = new RegExp(TOKEN)
  /** A word, a mark, or the quotes that open a string. Empty at the end of the text. */
  token = ''
  start = 0
  end = 0

  constructor(text: string) {
    this.text = text
    this.next()
  }

  next(): void {
    do {
      this.#pattern.lastIndex = this.end
      const found = this.#pattern.exec(this.text)
      this.token = found?.[0] ?? ''
      this.start = found?.index ?? this.text.length
      this.end = this.start + this.token.length
      const closer = this.token.length <= 3 && ENDS.get(this.token)
      if (closer) this.end = this.#after(closer)
    } while (this.token === '#')
  }

  #after(closer: RegExp): number {
    closer.lastIndex = this.end
    for (let found = closer.exec(this.text); found; found = closer.exec(this.text)) {
      if (!found[0].startsWith('\\')) return closer.lastIndex
    }
    return this.text.length
  }
}

/** Refuses deep brackets and long dotted keys before the parser builds them. The exact limit is enforced later. */
export function refuseDeepNesting(text: string, maxDepth: number): void {
  let brackets = 0
  let dots = 0
  for (const tokens = new Tokens(text); tokens.token; tokens.next()) {
    const { token } = tokens
    if (token === '[' || token === '{') brackets++
    else if (token === ']' || token === '}') brackets--
    else if (token === '.') dots++
    else if (token === '=' || token === ',' || token === '\n' || token === '\r') dots = 0
    if (Math.max(brackets, dots) > maxDepth) throw tooDeep({ text, offset: tokens.start }, maxDepth)
  }
}
