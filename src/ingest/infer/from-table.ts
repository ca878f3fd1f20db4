import type { DecodedText } from '../../formats/csv/encoding.ts'
import { unguardFormula } from '../../formats/csv/formulas.ts'
import { FormatError } from '../../formats/error.ts'
import { quote } from '../../schema/issues.ts'
import { Conventions } from '../conventions.ts'
import { typedRows } from '../csv-rows.ts'
import type { ReadingOptions } from '../settings.ts'
import { Table } from '../table.ts'
import { ColumnProfile } from './column-profile.ts'
import { type Draft, freeName } from './draft.ts'

function profileColumns(table: Table): ColumnProfile[] {
  const taken = new Set<string>()
  const profiles = table.names.map((name, index) => {
    return new ColumnProfile(freeName(name?.trim() || `column${index + 1}`, taken), index)
  })
  for (const record of table) {
    const emptyMeansNothing = table.emptyMeansNothing(record)
    for (const profile of profiles) {
      const cell = record.cells[profile.index] ?? null
      profile.glance(cell ? unguardFormula(cell) : emptyMeansNothing ? null : cell, table.delimiter)
    }
  }
  return profiles.filter(({ index, isEmpty }) => table.names[index] !== null || !isEmpty)
}

function readClosely(table: Table, profiles: ColumnProfile[], options: ReadingOptions): Conventions {
  const filled = profiles.filter(({ isEmpty }) => !isEmpty)
  const numbers = filled.filter(({ isNumber }) => isNumber).map(({ index }) => index)
  const dates = filled.filter(({ isDay }) => isDay).map(({ index }) => index)
  const conventions = new Conventions(table, { numbers, dates }, options)
  for (const { cells } of table) {
    for (const profile of filled) {
      const cell = cells[profile.index]
      if (cell && (profile.isNumber || profile.isDay)) profile.read(unguardFormula(cell), conventions)
    }
  }
  return conventions
}

/** Infers one resource from CSV or TSV, without holding its rows. */
export function draftFromTable(name: string, text: DecodedText, options: ReadingOptions): Draft {
  const table = new Table(text, options)
  if (table.names.every((cell) => cell === null || /^[-\d.,]+$/.test(cell))) {
    throw new FormatError('this row holds only numbers, so it is no header', {
      line: table.header.line,
      hint: 'Add a line that names the columns. If the rows are split wrongly, give --delimiter.',
    })
  }
  const profiles = profileColumns(table)
  const conventions = readClosely(table, profiles, options)
  const notes = profiles.flatMap(({ name: field, index, doubt }) => [
    ...(field === table.names[index]?.trim() ? [] : [`Column ${index + 1} is named ${quote(field)}.`]),
    ...(doubt ? [`${quote(field)} stays text. ${doubt}`] : []),
  ])
  return {
    name,
    fields: profiles.map((profile) => profile.toField()),
    notes: [...table.notes, ...notes],
    rows: ({ fieldsByName }) => {
      const byIndex = new Map(profiles.map((profile) => [profile.index, fieldsByName.get(profile.name)]))
      return typedRows(
        table,
        table.names.map((_, index) => byIndex.get(index)),
        conventions,
        options,
      )
    },
  }
}
