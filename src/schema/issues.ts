/** The keys and indexes that lead to a value. */
export type Path = readonly (string | number)[]

/** The stable name of a kind of fault. */
export type IssueCode =
  | 'missing'
  | 'unknown_key'
  | 'invalid_key'
  | 'invalid_type'
  | 'invalid_format'
  | 'not_allowed'
  | 'too_small'
  | 'too_big'
  | 'inexact'
  | 'too_deep'
  | 'custom'
  | 'invalid_schema'

/** One fault. Kairos's own messages and hints name the type of the value found, never the value. */
export interface Issue {
  readonly path: Path
  readonly code: IssueCode
  readonly message: string
  readonly hint?: string
}

/** The checked value, or what is wrong with the data. */
export type Result<T = unknown> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly issues: readonly Issue[] }

export const MAX_ISSUES = 100

/** An issue that has no path yet. */
export class Fault {
  readonly code: IssueCode
  readonly message: string
  readonly hint: string | undefined

  constructor(code: IssueCode, message: string, hint?: string) {
    this.code = code
    this.message = message
    this.hint = hint
  }

  at(path: Path): Issue {
    const { code, message, hint } = this
    return hint === undefined ? { path, code, message } : { path, code, message, hint }
  }
}

/** Quotes a key or a piece of a schema, cut short and on one line. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text)
}

/** Writes a path as `servers[0].host`. The root is the empty string. */
export function formatPath(path: Path): string {
  const steps = path.map((step, index) => {
    if (typeof step === 'number') return `[${step}]`
    if (!/^[\p{L}_$][\p{L}\p{N}_$-]{0,59}$/u.test(step)) return `[${quote(step)}]`
    return index === 0 ? step : `.${step}`
  })
  return steps.join('')
}

function summarize(issues: readonly Issue[]): string {
  const lines = issues.map(({ path, message, hint }) =>
    [path.length > 0 && `${formatPath(path)}:`, message, hint].filter(Boolean).join(' '),
  )
  return lines.join('\n')
}

/** Data does not fit its schema. The message has a line for each of `issues`. */
export class ValidationError extends Error {
  override readonly name = 'ValidationError'
  readonly issues: readonly Issue[]

  constructor(issues: readonly Issue[]) {
    super(summarize(issues))
    this.issues = issues
  }
}

/** A schema is wrong. Each of `issues` has a path into its definition. */
export class SchemaError extends Error {
  override readonly name = 'SchemaError'
  readonly issues: readonly Issue[]

  constructor(issues: readonly Issue[]) {
    super(summarize(issues))
    this.issues = issues
  }
}

/** The error for a single fault in a schema. */
export function schemaError(message: string, hint?: string, path: Path = []): SchemaError {
  return new SchemaError([new Fault('invalid_schema', message, hint).at(path)])
}
