import { quote } from '../../schema/issues.ts'
import { columnWarnings } from '../column-warnings.ts'
import { Conventions } from '../conventions.ts'
import { recordSource, type TableInput } from '../record-source.ts'
import type { ReadingOptions } from '../settings.ts'
import { Table } from '../table.ts'
import { typedRows } from '../table-rows.ts'
import { Totals } from '../totals.ts'
import { ColumnProfile } from './column-profile.ts'
import { type Draft, freeName } from './draft.ts'
import { findHeader } from './find-header.ts'

/** The first pass. A column that has neither a name nor a value is left out. */
function profileColumns(table: Table, options: ReadingOptions): ColumnProfile[] {
  const taken = new Set<string>()
  const profiles = table.names.map((name, index) => {
    return new ColumnProfile(freeName(name?.trim() || `column${index + 1}`, taken), index, table, options)
  })
  for (const record of table) for (const profile of profiles) profile.add(record)
  return profiles.filter(({ index, isEmpty }) => table.names[index] !== null || !isEmpty)
}

/** This comes before any number is read, so that a list or an address is not taken as proof of a decimal mark. */
function ruleOutFalseNumbers(table: Table, profiles: ColumnProfile[], { decimal }: ReadingOptions): void {
  const numeric = profiles.filter(({ mayBeNumbers }) => mayBeNumbers)
  const commaIsDoubtful =
    !decimal && table.source.delimiter === ',' && numeric.some(({ numbers }) => numbers.marks.has('point'))
  for (const profile of numeric) profile.keepAsText(profile.numbers.whyNotNumbers(commaIsDoubtful))
}

/** The second pass. */
function convertColumns(table: Table, profiles: ColumnProfile[], options: ReadingOptions) {
  const numbers = profiles.filter(({ mayBeNumbers }) => mayBeNumbers).map(({ index }) => index)
  const dates = profiles.filter(({ mayBeDays }) => mayBeDays).map(({ index }) => index)
  const conventions = new Conventions(table, { numbers, dates }, options)
  const totals = new Totals(numbers, conventions)
  for (const record of table) {
    for (const profile of profiles) profile.convert(record, conventions)
    totals.add(record)
  }
  return { conventions, totalNotes: totals.finish(options.skipLast) }
}

/** Infers one resource from CSV, TSV or a sheet, without holding the rows of a text file. */
export function draftFromTable(name: string, input: TableInput, options: ReadingOptions): Draft {
  const source = recordSource(input, options)
  const hasHeader = options.header !== false
  const header = hasHeader && options.headerLine === undefined ? findHeader(source) : { index: 0, notes: [] }
  const table = new Table(source, options, header.index)
  const profiles = profileColumns(table, options)
  ruleOutFalseNumbers(table, profiles, options)
  const { conventions, totalNotes } = convertColumns(table, profiles, options)
  const columns = profiles.map((profile) => profile.finish())
  const names = new Map(profiles.map((profile) => [profile.index, profile.name]))
  const renamed = [...names]
    .filter(([index, field]) => hasHeader && field !== table.names[index]?.trim())
    .map(([index, field]) => `Column ${index + 1} is named ${quote(field)}.`)
  return {
    name,
    fields: columns.map(({ field }) => field),
    notes: [
      ...table.notes,
      ...header.notes,
      ...table.warnings,
      ...totalNotes,
      ...renamed,
      ...columns.flatMap(({ notes }) => notes),
      ...columnWarnings(table, conventions, names),
    ],
    rows: ({ fieldsByName }) => {
      const fields = table.names.map((_, index) => fieldsByName.get(names.get(index) ?? ''))
      return typedRows(table, fields, conventions, options)
    },
  }
}
