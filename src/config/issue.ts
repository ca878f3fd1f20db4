import { formatPath, type Path } from '../schema/issues.ts'

/** A fault that has a path, but no position in a file yet. Every issue of the validator is one. */
export interface Finding {
  readonly path: Path
  readonly message: string
  readonly hint?: string | undefined
  readonly code?: string | undefined
  /** What to point at. By default that is the key for `unknown_key` and `invalid_key`, or else the value. */
  readonly at?: 'key' | 'value' | undefined
}

/** One fault in a configuration, and where it is written. */
export interface ConfigIssue {
  readonly path: Path
  readonly code: string
  readonly message: string
  readonly hint?: string
  readonly file?: string
  /** Counts from 1. Missing where the file could not be opened, or a user's loader read it. */
  readonly line?: number
  readonly column?: number
  /** The source line, without its secrets, and a mark below the column. */
  readonly frame?: string
}

/** Control characters could steer a terminal, or start a line that looks like another message. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, '\ufffd')
}

export function placeOf({ file, line, column }: ConfigIssue): string {
  return printable([file, line, column].filter((part) => part !== undefined).join(':'))
}

export function statementOf({ path, message }: ConfigIssue): string {
  return printable(path.length > 0 ? `${formatPath(path)}: ${message}` : message)
}

/** An issue as people read it: the place and the cause, then the frame and the hint. */
export function describeIssue(issue: ConfigIssue): string {
  const heading = [placeOf(issue), statementOf(issue)].filter(Boolean).join(': ')
  return [heading, issue.frame, issue.hint && `  Hint: ${printable(issue.hint)}`].filter(Boolean).join('\n')
}

/** A configuration is wrong. The message shows each of `issues` at its file, line and column. */
export class ConfigError extends Error {
  override readonly name = 'ConfigError'
  readonly issues: readonly ConfigIssue[]

  constructor(issues: readonly ConfigIssue[]) {
    super(issues.map(describeIssue).join('\n\n'))
    this.issues = issues
  }
}
