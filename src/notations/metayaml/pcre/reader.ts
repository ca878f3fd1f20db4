import { type SchemaError, schemaError } from '../../../schema/issues.ts'

/** The flags that a pattern can switch in its middle. */
export type Flags = Readonly<Record<string, boolean>>

/** The body of a pattern, and how far it has been read. */
export class Reader {
  readonly #text: string
  position = 0
  flags: Flags
  /** Between `\Q` and `\E`. */
  quoting = false

  constructor(text: string, flags: Flags) {
    this.#text = text
    this.flags = flags
  }

  get done(): boolean {
    return this.position >= this.#text.length
  }

  /** Reads what a sticky pattern matches here, if it does. */
  take(sticky: RegExp): RegExpExecArray | undefined {
    const match = this.peek(sticky)
    this.position += match?.[0].length ?? 0
    return match
  }

  peek(sticky: RegExp): RegExpExecArray | undefined {
    sticky.lastIndex = this.position
    return sticky.exec(this.#text) ?? undefined
  }

  nextCode(): number {
    const code = this.take(/./suy)?.[0].codePointAt(0)
    if (code === undefined) throw this.wrong('it ends too early')
    return code
  }

  /** Reads any `\Q` and `\E` here. */
  readQuoteMarks(): void {
    for (let mark = this.#quoteMark(); mark; mark = this.#quoteMark()) this.quoting = mark === '\\Q'
  }

  #quoteMark(): string | undefined {
    return this.take(this.quoting ? /\\E/y : /\\[QE]/y)?.[0]
  }

  wrong(cause: string, hint = 'Put a backslash before a character that stands for itself.'): SchemaError {
    return schemaError(`The pattern is wrong at character ${this.position}: ${cause}.`, hint)
  }

  unsupported(feature: string, hint = 'Write the pattern without it.'): SchemaError {
    return schemaError(`The pattern uses ${feature}, which JavaScript cannot express.`, hint)
  }
}
