import { sameNames } from './catalog.ts'
import type { Comparison, Pair } from './comparison.ts'
import { misfits, needsValue } from './fit.ts'
import { renameHint, rows } from './obstacles.ts'
import { describeStep, type Step } from './steps.ts'
import { StoredRows } from './stored-rows.ts'
import type { Structure } from './structure.ts'

/** What is wrong with the file itself for this database, whatever the plan. */
export function objectionsToFile({ pairs, catalog }: Comparison, structure: Structure): string[] {
  return [...pairs.values()].flatMap((pair) => {
    const { resource, existing } = pair
    if (existing?.view || existing?.unusable) return misfits(resource, catalog)
    return [...longNames(pair, structure.nameBytes), ...blockedRenames(pair), ...unfilledFields(pair)]
  })
}

function longNames({ wanted, existing }: Pair, limit: number): string[] {
  const added = [...wanted.columns.keys()].filter((name) => !existing?.columns.has(name))
  return [...(existing && !existing.was ? [] : [wanted.name]), ...added]
    .filter((name) => Buffer.byteLength(name) > limit)
    .map(
      (name) =>
        `The name ${name} is longer than the ${limit} bytes that this database takes. Give a shorter one under "table" or "columns".`,
    )
}

function blockedRenames({ resource, existing, wanted, recorded }: Pair): string[] {
  return resource.fields.flatMap(({ column, renamedFrom: source }) => {
    const target = existing?.columns.get(column)
    if (source === undefined || source === column || target?.was === source) return []
    const columns = [...(existing?.columns.values() ?? [])]
    const [from, to] = [source, column].map((stored) =>
      columns.find(({ name, was }) => (was ?? name) === stored),
    )
    if (!from || !to) return []
    // The old name may since have been given to a new field.
    const done = !recorded.has(to.name) || recorded.get(to.name)?.renamedFrom === source
    if (done && (wanted.columns.has(from.name) || recorded.has(to.name))) return []
    return (
      `Cannot rename column ${wanted.name}.${source} to ${column}: both exist. Rename in two migrations, by way ` +
      'of a free name; or move the values yourself, and take the entry out of "renamed".'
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
          `name it again, and make it optional before you take it out.${renameHint(pair)}`,
      )
    }
  }
  return objections
}

export function blockingLeftovers({ leftovers, existing, wanted, resource }: Pair): string[] {
  const oldKey = existing && wanted.key.length > 0 && !sameNames(existing.key, wanted.key) ? existing.key : []
  return leftovers
    .filter((column) => oldKey.includes(column.name) || (needsValue(column) && !resource.readOnly))
    .map(({ name }) => name)
}
