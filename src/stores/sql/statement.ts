// A fragment of SQL may be written before one that precedes it, or be used twice. So a parameter is first a
// marker with its number, and becomes a placeholder once the whole text is known.

import { BoundedCache } from './bounded-cache.ts'
import type { Parameter, Statement } from './connection.ts'
import type { Dialect } from './dialect.ts'

/** No database allows this character in a name. */
const MARK = '\0'

export const marker = (index: number) => `${MARK}${index}${MARK}`

/** `head` may be long, and is usually the very same string as last time, so it is compared but never hashed. */
export interface StatementText {
  readonly verb: string
  readonly head: string
  readonly tail: string
}

interface Template {
  readonly head: string
  readonly sql: string
  /** The index of the value for each placeholder. */
  readonly order: readonly number[]
}

function templateOf(dialect: Dialect, { verb, head, tail }: StatementText): Template {
  const order: number[] = []
  const pieces = `${verb} ${head}${tail}`.split(MARK).map((piece, at) => {
    return at % 2 === 0 ? piece : dialect.placeholder(order.push(Number(piece)))
  })
  return { head, sql: pieces.join(''), order }
}

/** Gives the same string for each statement of one shape, since a driver has to hash a new one to find its plan. */
export class StatementCache {
  readonly #dialect: Dialect
  readonly #templates = new BoundedCache<{ template?: Template }>()

  constructor(dialect: Dialect) {
    this.#dialect = dialect
  }

  get(text: StatementText, values: readonly Parameter[]): Statement {
    const entry = this.#templates.get(text.tail, () => ({}))
    if (entry.template?.head !== text.head) entry.template = templateOf(this.#dialect, text)
    const { sql, order } = entry.template
    return { sql, parameters: order.map((index) => values[index] as Parameter) }
  }
}
