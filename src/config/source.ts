import type { FormatError, LimitName } from '../formats/error.ts'
import { Lines } from '../formats/position.ts'
import { lastMisplacedSpace, spaceHint } from '../formats/spaces.ts'
import { frameOf, type Secrecy } from './frame.ts'
import type { ConfigIssue, Finding } from './issue.ts'
import { isInSecretSection } from './secrets.ts'

const FENCE_HINT = 'Remove the ``` lines, which are Markdown.'

export function toIssue({ path, code = 'custom', message, hint }: Finding, file?: string): ConfigIssue {
  return { ...(file === undefined ? {} : { file }), path, code, message, ...(hint ? { hint } : {}) }
}

/** The text of a file, which turns offsets into lines, columns and frames. */
export class Source {
  readonly file: string
  readonly #lines: Lines

  constructor(file: string, text: string) {
    this.file = file
    this.#lines = new Lines(text)
  }

  lineAt(offset: number): number {
    return this.#lines.positionAt(offset).line
  }

  /** Names an unusual space on the line, if it stands where it makes a key or a value read differently. */
  spaceHintAt(offset: number): string | undefined {
    const line = this.#lines.textOf(this.lineAt(offset)).slice(0, 200)
    return spaceHint(line.charAt(lastMisplacedSpace(line)))
  }

  issueAt(offset: number, finding: Finding, secrecy?: Secrecy): ConfigIssue {
    const position = this.#lines.positionAt(offset)
    const frame = frameOf(this.#lines, position, secrecy)
    return { ...toIssue(finding, this.file), ...position, ...(frame ? { frame } : {}) }
  }

  issueOf({ reason, code, hint, limit, line, column }: FormatError, limitHint: LimitHint): ConfigIssue {
    const message = `${reason.charAt(0).toUpperCase()}${reason.slice(1)}.`
    const isFence = this.#lines.textOf(line).startsWith('```')
    const finding = { path: [], code, message, hint: limit ? limitHint(limit) : isFence ? FENCE_HINT : hint }
    const secrecy = isInSecretSection(this.#lines, line) ? 'line' : undefined
    return { ...this.issueAt(this.#lines.startOf(line) + column - 1, finding, secrecy), line, column }
  }
}

/** Says how the user raises a limit. */
export type LimitHint = (limit: LimitName) => string | undefined
