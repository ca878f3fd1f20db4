import { type DateOrder, isDotted, provenOrder, withFullYear } from '../formats/csv/dates.ts'
import { type DecimalMark, provenMark } from '../formats/csv/numbers.ts'
import type { ReadingOptions } from './settings.ts'
import type { Table } from './table.ts'

/** The indexes of the columns that hold numbers, and of those that hold dates. */
export interface TypedColumns {
  readonly numbers: readonly number[]
  readonly dates: readonly number[]
}

/** Dates with dots have the day first in every country, so they prove nothing about those with `/` or `-`. */
type DateStyle = 'dotted' | 'slashed'

export const styleOf = (date: string): DateStyle => (isDotted(date) ? 'dotted' : 'slashed')

/** What the cells of a column prove about the way it is written. */
export interface ColumnEvidence {
  readonly marks: Set<DecimalMark>
  /** From the first date of each style that can be read in only one order. */
  readonly orders: Partial<Record<DateStyle, { readonly value: DateOrder; readonly line: number }>>
}

/** What each column proves, and what all of them do together. */
export interface Evidence {
  readonly columns: readonly ColumnEvidence[]
  readonly marks: ReadonlySet<DecimalMark>
  readonly orders: Record<DateStyle, ReadonlySet<DateOrder>>
}

export function gatherEvidence(
  table: Table,
  { numbers, dates }: TypedColumns,
  { yearsFrom }: ReadingOptions,
): Evidence {
  const columns = table.names.map((): ColumnEvidence => ({ marks: new Set(), orders: {} }))
  for (const { cells, kinds, line } of table) {
    for (const index of numbers) {
      // The numbers of a workbook say nothing about how its text is written.
      const mark = kinds?.[index] ? undefined : provenMark(cells[index] ?? '')
      if (mark) columns[index]?.marks.add(mark)
    }
    for (const index of dates) {
      const { orders } = columns[index] as ColumnEvidence
      const cell = cells[index] ?? ''
      const style = styleOf(cell)
      const value = orders[style] ? undefined : provenOrder(withFullYear(cell, yearsFrom))
      if (value) orders[style] = { value, line }
    }
  }
  const ordersOf = (style: DateStyle) => new Set(columns.flatMap(({ orders }) => orders[style]?.value ?? []))
  return {
    columns,
    marks: new Set(columns.flatMap(({ marks }) => [...marks])),
    orders: { dotted: ordersOf('dotted'), slashed: ordersOf('slashed') },
  }
}
