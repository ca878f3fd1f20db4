import { DEFAULT_API_NAME } from '../model/names.ts'
import type { Comparison, TableComparison } from './comparison.ts'
import { unfilledColumns } from './compatibility.ts'
import { isSideOfLink } from './match-names.ts'

/** Warnings about things that do not stop a migration. */
export function warningsOf(comparison: Comparison, onStart: boolean): string[] {
  const warnings = [...comparison.tables.values()].flatMap((compared) => [
    ...unfilled(compared),
    ...narrowed(compared),
  ])
  return onStart ? [...obsoleteWarnings(comparison), ...warnings] : warnings
}

function obsoleteWarnings(comparison: Comparison): string[] {
  const stays = (what: string) =>
    `The file no longer names ${what}. It stays as it is until "kairos migrate --allow-data-loss" drops it.`
  const tables = comparison.obsolete.map(
    ({ name }) => stays(`the table ${name}`) + obsoleteTableHint(comparison, name),
  )
  const columns = [...comparison.tables.values()].flatMap(({ desired, obsolete }) =>
    obsolete.map(({ name }) => stays(`the column ${desired.name}.${name}`)),
  )
  return [...tables, ...columns]
}

function unfilled({ resource, existing, obsolete }: TableComparison): string[] {
  const names = obsolete.map(({ name }) => name)
  return existing ? unfilledColumns(resource, existing, names) : []
}

/** New columns that this database cannot make as wide as their fields. */
function narrowed({ resource, existing, desired }: TableComparison): string[] {
  return resource.fields.flatMap((field) => {
    const made = desired.columns.get(field.column)
    if (!made || existing?.columns.has(field.column)) return []
    const bounds = ['maxLength', 'precision', 'scale'] as const
    if (!bounds.some((bound) => (made[bound] ?? Infinity) < (field[bound] ?? 0))) return []
    return `${desired.name}.${made.name} holds less than the file allows: this database takes at most ${made.nativeType} there.`
  })
}

export const rows = (count: number) => (count === 1 ? '1 row' : `${count} rows`)

/** A column that is removed while another is added may be a rename that the file does not mention. */
export function columnRenameHint(compared: TableComparison | undefined, newColumn?: string): string {
  const added = compared?.resource.fields.find(({ column }) => !compared.existing?.columns.has(column))
  const [gone] = compared?.obsolete ?? []
  return added && gone && (newColumn ?? added.column) === added.column
    ? ` If ${added.name} is the new name of ${gone.name}, say "renamed: { ${added.name}: ${gone.name} }".`
    : ''
}

/** Why a table that the file no longer names may still be wanted, and how to keep it. */
export function obsoleteTableHint({ api, obsolete }: Comparison, table: string): string {
  const columns = obsolete.find(({ name }) => name === table)?.columns ?? []
  if (columns.every(isSideOfLink)) return ' If its link has a new name, say so under "renamed".'
  const renamed = ` If its resource has a new name, give that "table: ${table}".`
  // Files with no name cannot be told apart.
  return api === DEFAULT_API_NAME
    ? `${renamed} If it is another API file's, give each file a "name".`
    : renamed
}
