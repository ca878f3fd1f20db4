import type { FormatError } from '../formats/error.ts'
import type { Position } from '../formats/position.ts'
import { MAX_ISSUES } from '../schema/issues.ts'
import type { DataFault } from './source.ts'

const byPlace = (a: Position, b: Position) => a.line - b.line || a.column - b.column

/** Counts faults, and keeps the hundred that come first in the file, in whatever order they are found. */
export class FaultLog {
  #kept: DataFault[] = []
  #count = 0

  get count(): number {
    return this.#count
  }

  get first(): DataFault[] {
    return this.#kept.toSorted(byPlace).slice(0, MAX_ISSUES)
  }

  add(fault: DataFault): void {
    this.#count++
    if (this.#kept.push(fault) > MAX_ISSUES * 2) this.#kept = this.first
  }
}

/** The data has faults, so nothing was stored. */
export class ImportRefused extends Error {
  override readonly name = 'ImportRefused'
  /** The first hundred. */
  readonly faults: readonly DataFault[]
  readonly count: number

  constructor(log: FaultLog) {
    super('The data has faults, so nothing was stored.')
    this.faults = log.first
    this.count = log.count
  }
}

export function formatFault({ line, column, code, reason, hint }: FormatError): DataFault {
  return { line, column, code, message: `${reason.charAt(0).toUpperCase()}${reason.slice(1)}.`, hint }
}
