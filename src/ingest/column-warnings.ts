import type { Remark } from '../formats/xlsx/sheet.ts'
import { quote } from '../schema/issues.ts'
import type { Conventions } from './conventions.ts'
import type { Table } from './table.ts'

const REMARKS: Record<Exclude<Remark['kind'], 'currency'>, (example: string) => string> = {
  error: (example) =>
    `has formula errors, such as ${example}. They are read as text, unless --null names them`,
  rounded: (example) =>
    `has numbers with floating-point noise, such as ${example}. They are rounded to 15 digits`,
  shortened: (example) =>
    `has numbers of more than 15 digits, such as ${example}. A spreadsheet may have changed their last digits`,
  trimmed: (example) => `has text with spaces around it, such as ${example}. The spaces are dropped`,
  merged: (example) =>
    `has cells that are merged over several rows, such as ${example}. Each row gets the value`,
  zero: (example) =>
    `has formulas that may never have been calculated, such as ${example}. They are read as their stored 0. If that is wrong, recalculate the workbook in a spreadsheet program and save it`,
  moment: (example) => `has times with no zone, such as ${example}. They are read as UTC`,
}

/**
 * What was lost or assumed in reading each column, once all rows have been read. `names` has the field of
 * each column that is read, by the column's index.
 */
export function columnWarnings(
  table: Table,
  conventions: Conventions,
  names: ReadonlyMap<number, string>,
): string[] {
  const warnings = new Map<string, string>()
  const currencies = new Map(
    Array.from(names.keys(), (column) => [column, new Set(conventions.currencies(column))]),
  )
  for (const { kind, line, column, text } of table.source.remarks) {
    const name = names.get(column)
    if (name === undefined || !table.hasLine(line)) continue
    if (kind === 'currency') currencies.get(column)?.add(text)
    else if (!warnings.has(`${column} ${kind}`)) {
      warnings.set(`${column} ${kind}`, `${quote(name)} ${REMARKS[kind](`${quote(text)} on line ${line}`)}.`)
    }
  }
  const mixed = [...currencies].filter(([, signs]) => signs.size > 1)
  return [
    ...warnings.values(),
    ...mixed.map(([column, signs]) => {
      const name = quote(names.get(column) as string)
      return `${name} has amounts in several currencies (${[...signs].join(', ')}), and only their numbers are kept.`
    }),
  ]
}
