import { type Position, positionAt } from './position.ts'

export type FormatErrorCode = 'syntax' | 'encoding' | 'duplicate_key' | 'number' | 'limit'

interface Details extends Partial<Position> {
  readonly code?: FormatErrorCode
  readonly hint?: string | undefined
  readonly file?: string | undefined
  readonly limit?: LimitName | undefined
}

export type LimitName = 'maxBytes' | 'maxDepth' | 'maxNodes' | 'maxValues' | 'maxRows'

/** Text or bytes that cannot be read as data, with the place and the cause. */
export class FormatError extends Error {
  override readonly name = 'FormatError'
  /** The cause alone. `message` adds the place and the hint. */
  readonly reason: string
  readonly code: FormatErrorCode
  readonly line: number
  readonly column: number
  readonly hint: string | undefined
  readonly file: string | undefined
  /** The option that would let the input through, when `code` is `limit`. */
  readonly limit: LimitName | undefined

  constructor(reason: string, { code = 'syntax', line = 1, column = 1, hint, file, limit }: Details = {}) {
    const place = file ? `${file}:${line}:${column}` : `Line ${line}, column ${column}`
    super(`${place}: ${reason}${hint ? `. ${hint}` : ''}`)
    this.reason = reason
    this.code = code
    this.line = line
    this.column = column
    this.hint = hint
    this.file = file
    this.limit = limit
  }
}

/** A point in the text that is being read. */
export interface Spot {
  readonly text: string
  readonly offset: number
}

export function faultAt({ text, offset }: Spot, reason: string, details?: Details): FormatError {
  return new FormatError(reason, { ...details, ...positionAt(text, offset) })
}

export function tooDeep(spot: Spot, maxDepth: number): FormatError {
  return faultAt(spot, `nesting is deeper than the limit of ${maxDepth} levels`, {
    code: 'limit',
    limit: 'maxDepth',
  })
}

export function duplicateKey(spot: Spot, key: string, firstOffset: number): FormatError {
  const first = positionAt(spot.text, firstOffset).line
  const second = positionAt(spot.text, spot.offset).line
  const where = first === second ? `line ${first}` : `lines ${first} and ${second}`
  return faultAt(spot, `the key ${JSON.stringify(key)} is given twice, on ${where}`, {
    code: 'duplicate_key',
    hint: 'Remove or rename one of them.',
  })
}
