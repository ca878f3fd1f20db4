import { type ForeignKey, type Index, sameNames, type Table } from '../stores/sql/catalog.ts'
import { type Comparison, getsNewKey, type Pair } from './comparison.ts'
import { sameFamily } from './conversion.ts'
import { isOwnConstraint } from './names.ts'
import type { Step } from './steps.ts'

/** The steps for the key and the indexes of a table that exists. Indexes that others made are left alone. */
export function planIndexes({ wanted, leftovers }: Pair, existing: Table, dropLeftovers: boolean): Step[] {
  const table = existing.name
  const isLeftover = (name: string | undefined) => leftovers.some((column) => column.name === name)
  const goes = (index: Index) => {
    if (dropLeftovers && index.columns.some(isLeftover)) return true
    if (!isOwnConstraint(index.name)) return false
    // A newer instance may need the index, and an empty column repeats nothing.
    const stillEmpty = leftovers.some(
      (column) => index.columns.includes(column.name) && column.default === undefined,
    )
    if (stillEmpty) return false
    // The foreign key of a column that stays behind may rest on this index.
    const carries = existing.foreignKeys.some(({ columns }) => columns[0] === index.columns[0])
    if (carries && isLeftover(index.columns[0])) return false
    return !wanted.indexes.some(
      (other) => other.unique === index.unique && sameNames(other.columns, index.columns),
    )
  }
  const staying = existing.indexes.filter((index) => !goes(index))
  const isServed = ({ columns, unique }: Index) =>
    staying.some(
      (index) =>
        (index.plain || isOwnConstraint(index.name)) &&
        sameNames(index.columns, columns) &&
        (index.unique || !unique),
    )
  return [
    ...existing.indexes.filter(goes).map((index): Step => ({ kind: 'dropIndex', table, index })),
    ...(getsNewKey(existing, wanted)
      ? [{ kind: 'changeKey', table, from: existing.key, to: wanted.key } as const]
      : []),
    ...wanted.indexes
      .filter((index) => !isServed(index))
      .map((index): Step => ({ kind: 'addIndex', table, index })),
  ]
}

/**
 * The steps for the foreign keys of every table that exists, given the `others`. A foreign key that stands in
 * the way of a column's change is dropped for that time, whoever made it.
 */
export function planForeignKeys(
  comparison: Comparison,
  others: readonly Step[],
  pinColumns: boolean,
): Step[] {
  const id = (table: string, column = '') => JSON.stringify([table, column])
  const dropped = new Set<string>()
  const changed = new Set<string>()
  for (const step of others) {
    if (step.kind === 'dropTable') dropped.add(id(step.table))
    if (step.kind === 'dropColumn') dropped.add(id(step.table, step.column.name))
    if (step.kind === 'changeColumn' && (pinColumns || !sameFamily(step.from, step.to))) {
      changed.add(id(step.table, step.to.name))
    }
  }
  return [...comparison.catalog.values()].flatMap(({ name: table, foreignKeys, view }) => {
    if (view) return []
    const pair = comparison.pairs.get(table)
    const wanted = (pair?.wanted.foreignKeys ?? []).filter((key) => !comparison.catalog.get(key.table)?.view)
    const drop = (foreignKey: ForeignKey): Step => ({ kind: 'dropForeignKey', table, foreignKey })
    const add = (foreignKey: ForeignKey): Step => ({ kind: 'addForeignKey', table, foreignKey })
    const forExisting = foreignKeys.flatMap((key) => {
      const own = key.columns.map((column) => id(table, column))
      const far = key.references.map((column) => id(key.table, column))
      if ([id(table), ...own].some((part) => dropped.has(part)) || isOutdated(key, pair)) return drop(key)
      return [...own, ...far].some((part) => changed.has(part)) ? [drop(key), add(key)] : []
    })
    const missing = wanted.filter((key) => !foreignKeys.some((other) => isSameKey(other, key)))
    return [...forExisting, ...missing.map(add)]
  })
}

function isOutdated(key: ForeignKey, pair: Pair | undefined): boolean {
  const [column = '', ...more] = key.columns
  if (!pair?.wanted.columns.has(column) || more.length > 0) return false
  const wanted = pair.wanted.foreignKeys.find(({ columns }) => columns[0] === column)
  return wanted ? !isSameKey(key, wanted) : pair.recorded.get(column)?.ref === true
}

function isSameKey(existing: ForeignKey, wanted: ForeignKey): boolean {
  // The file has no word for SET DEFAULT, so it says nothing.
  const onDelete = existing.onDelete === 'setDefault' ? 'restrict' : existing.onDelete
  return (
    existing.table === wanted.table &&
    onDelete === wanted.onDelete &&
    sameNames(existing.columns, wanted.columns) &&
    sameNames(existing.references, wanted.references)
  )
}
