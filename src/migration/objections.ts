import { type Comparison, getsNewKey, type Pair } from './comparison.ts'
import { isWrittenUnsafely, misfits, needsValue } from './fit.ts'
import { describeStep, type Step } from './steps.ts'
import { StoredRows } from './stored-rows.ts'
import type { Structure } from './structure.ts'
import { columnRenameHint, rows } from './wording.ts'

/** What is wrong with the file itself for this database, whatever the plan. */
export function objectionsToFile(comparison: Comparison): string[] {
  return [...comparison.pairs.values()].flatMap((pair) => {
    const { resource, existing } = pair
    if (existing && (existing.view || existing.unusable || isWrittenUnsafely(resource, existing))) {
      return misfits(resource, comparison.catalog)
    }
    return [...takenJoinTable(pair, comparison), ...blockedRenames(pair), ...unfilledFields(pair)]
  })
}

/** The file does not name a link's table, so one that happens to have that name must not be changed to fit. */
function takenJoinTable({ resource, existing, wanted, recorded }: Pair, { leftovers }: Comparison): string[] {
  if (resource.role !== 'join' || !existing) return []
  const before = leftovers.find(({ name }) => name === resource.renamedFrom)
  if (before) {
    return [
      `Cannot rename table ${before.name} to ${existing.name}: both exist. Drop the table ${existing.name} yourself, ` +
        'or copy the rows with an INSERT of your own and take the entry out of "renamed".',
    ]
  }
  if (recorded.size > 0 || [...wanted.columns.keys()].every((name) => existing.columns.has(name))) return []
  return [
    `A link needs the table ${existing.name}, which exists and has other columns. Give the link another name, ` +
      'or make that table a resource and name it with "through".',
  ]
}

/** The new name got a column of its own before the file said that it is a rename. */
function blockedRenames({ resource, existing, recorded }: Pair): string[] {
  return resource.fields.flatMap(({ column, renamedFrom: source }) => {
    if (source === undefined || !existing?.columns.has(source) || !existing.columns.has(column)) return []
    if (recorded.get(column)?.renamedFrom === source) return []
    return (
      `Cannot rename column ${existing.name}.${source} to ${column}: both exist. Copy the values with an UPDATE ` +
      `of your own and take the entry out of "renamed", or drop the column ${column} yourself.`
    )
  })
}

function unfilledFields({ resource, wanted, existing }: Pair): string[] {
  return resource.fields.flatMap(({ column, name, generated }) => {
    const added = existing?.columns.has(column) ? undefined : wanted.columns.get(column)
    if (!added || !needsValue(added) || (generated !== 'database' && generated !== 'counter')) return []
    return `The database would have nothing to fill ${resource.name}.${name} with. Give it a default, or take it out of "generated".`
  })
}

/** What a starting server leaves to `kairos migrate`, since other instances may still run the older file. */
export async function objectionsToStart(
  steps: readonly Step[],
  comparison: Comparison,
  structure: Structure,
): Promise<string[]> {
  const renames = steps.filter(
    ({ kind }) => structure.shared && (kind === 'renameColumn' || kind === 'renameTable'),
  )
  const objections = renames.map(
    (step) =>
      `A start does not ${describeStep(step)}, which would break instances that use the old name. Run "kairos migrate".`,
  )
  const stored = new StoredRows(structure, comparison)
  for (const pair of comparison.pairs.values()) {
    for (const name of blockingLeftovers(pair)) {
      const table = pair.wanted.name
      objections.push(
        `The file no longer names ${table}.${name}, and no new row can be stored without it. To drop the column, and ` +
          `the value in ${rows(await stored.filled(table, name))}, run "kairos migrate --allow-data-loss". To keep it, ` +
          `name it again, and make it optional before you take it out.${columnRenameHint(pair)}`,
      )
    }
  }
  return objections
}

export function blockingLeftovers({ leftovers, existing, wanted, resource }: Pair): string[] {
  const oldKey = existing && getsNewKey(existing, wanted) ? existing.key : []
  return leftovers
    .filter((column) => oldKey.includes(column.name) || (needsValue(column) && !resource.readOnly))
    .map(({ name }) => name)
}
