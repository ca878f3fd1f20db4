import type { Schema } from '../tree.ts'

/** The names in one piece of generated code. */
export class Program {
  readonly constants = new Map<unknown, string>()
  readonly #functions: ReadonlyMap<Schema, string>

  constructor(parts: readonly Schema[]) {
    this.#functions = new Map(parts.map((part, index) => [part, `check${index}`]))
  }

  /** The function that checks a part. */
  nameOf(part: Schema): string | undefined {
    return this.#functions.get(part)
  }

  /**
   * An expression for a value. Values enter generated code only through here, so a user's text can never
   * become code.
   */
  value(value: unknown): string {
    const isSimple = value === null || typeof value === 'string' || typeof value === 'boolean'
    if (isSimple || (Number.isFinite(value) && !Object.is(value, -0))) return JSON.stringify(value)
    if (Object.is(value, -0)) return '-0'
    const name = this.constants.get(value) ?? `constant${this.constants.size}`
    this.constants.set(value, name)
    return name
  }
}
