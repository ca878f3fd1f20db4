import type { CsvRecord } from '../csv/records.ts'

/** A `number` is written as JavaScript writes it. An `uncalculated` cell is a formula with no stored result. */
export type CellKind = 'number' | 'uncalculated'

/** A row of a sheet, with its cells as text. `line` is the number of the row. */
export interface SheetRecord extends CsvRecord {
  readonly kinds?: readonly (CellKind | undefined)[]
}

/** Something about a cell that its text does not show. */
export interface Remark {
  readonly kind: 'error' | 'rounded' | 'shortened' | 'trimmed' | 'merged' | 'moment' | 'zero' | 'currency'
  readonly line: number
  /** Counted from 0. */
  readonly column: number
  /** What the cell held. For `currency`, the sign that its format shows. */
  readonly text: string
}

/** One sheet of a workbook, as the records that a CSV file of it would have. */
export interface Sheet {
  readonly name: string
  /** The names of the workbook's other sheets. */
  readonly others: readonly string[]
  /** Only the rows that hold something. All have the same number of cells. */
  readonly records: readonly SheetRecord[]
  readonly remarks: readonly Remark[]
  readonly hasHiddenCells: boolean
}
