import { type Comparison, changesKey, type TableComparison } from './comparison.ts'
import { findMismatches, isWrittenUnsafely, needsValue } from './compatibility.ts'
import { columnRenameHint, rows } from './messages.ts'
import { describeStep, type Step } from './steps.ts'
import { StoredRows } from './stored-rows.ts'
import type { Structure } from './structure.ts'

/** Conflicts between the file and the existing structure that no migration step can resolve. */
export function findSchemaConflicts(comparison: Comparison): string[] {
  return [...comparison.tables.values()].flatMap((compared) => {
    const { resource, existing } = compared
    if (existing && (existing.view || existing.unusable || isWrittenUnsafely(resource, existing))) {
      return findMismatches(resource, comparison.catalog)
    }
    return [...takenJoinTable(compared, comparison), ...blockedRenames(compared), ...unfilledFields(compared)]
  })
}

/** A join table's name is derived, so an unrelated table that happens to have it must not be altered. */
function takenJoinTable(
  { resource, existing, desired, recorded }: TableComparison,
  { obsolete }: Comparison,
): string[] {
  if (resource.role !== 'join' || !existing) return []
  const before = obsolete.find(({ name }) => name === resource.renamedFrom)
  if (before) {
    return [
      `Cannot rename table ${before.name} to ${existing.name}: both exist. Drop the table ${existing.name} yourself, ` +
        'or copy the rows with an INSERT of your own and take the entry out of "renamed".',
    ]
  }
  if (recorded.size > 0 || [...desired.columns.keys()].every((name) => existing.columns.has(name))) return []
  return [
    `A link needs the table ${existing.name}, which exists and has other columns. Give the link another name, ` +
      'or make that table a resource and name it with "through".',
  ]
}

/** Finds renames that were declared after a column with the new name had already been added. */
function blockedRenames({ resource, existing, recorded }: TableComparison): string[] {
  return resource.fields.flatMap(({ column, renamedFrom: source }) => {
    if (source === undefined || !existing?.columns.has(source) || !existing.columns.has(column)) return []
    if (recorded.get(column)?.renamedFrom === source) return []
    return (
      `Cannot rename column ${existing.name}.${source} to ${column}: both exist. Copy the values with an UPDATE ` +
      `of your own and take the entry out of "renamed", or drop the column ${column} yourself.`
    )
  })
}

function unfilledFields({ resource, desired, existing }: TableComparison): string[] {
  return resource.fields.flatMap(({ column, name, generated }) => {
    const added = existing?.columns.has(column) ? undefined : desired.columns.get(column)
    if (!added || !needsValue(added) || (generated !== 'database' && generated !== 'counter')) return []
    return `The database would have nothing to fill ${resource.name}.${name} with. Give it a default, or take it out of "generated".`
  })
}

/** The steps that only `kairos migrate` may take, since other instances may still run the older file. */
export async function findUnsafeOnStart(
  steps: readonly Step[],
  comparison: Comparison,
  structure: Structure,
): Promise<string[]> {
  const renames = steps.filter(
    ({ kind }) => structure.shared && (kind === 'renameColumn' || kind === 'renameTable'),
  )
  const reasons = renames.map(
    (step) =>
      `A start does not ${describeStep(step)}, which would break instances that use the old name. Run "kairos migrate".`,
  )
  const stored = new StoredRows(structure, comparison)
  for (const compared of comparison.tables.values()) {
    for (const name of blockingObsoleteColumns(compared)) {
      const table = compared.desired.name
      reasons.push(
        `The file no longer names ${table}.${name}, and no new row can be stored without it. To drop the column, and ` +
          `the value in ${rows(await stored.countNonNull(table, name))}, run "kairos migrate --allow-data-loss". To keep it, ` +
          `name it again, and make it optional before you take it out.${columnRenameHint(compared)}`,
      )
    }
  }
  return reasons
}

export function blockingObsoleteColumns({
  obsolete,
  existing,
  desired,
  resource,
}: TableComparison): string[] {
  const oldKey = existing && changesKey(existing, desired) ? existing.key : []
  return obsolete
    .filter((column) => oldKey.includes(column.name) || (needsValue(column) && !resource.readOnly))
    .map(({ name }) => name)
}
