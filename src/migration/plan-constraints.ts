import { type ForeignKey, type Index, sameNames, type Table } from '../stores/sql/catalog.ts'
import { type Comparison, changesKey, type TableComparison } from './comparison.ts'
import { sameFamily } from './conversion.ts'
import { isOwnConstraint } from './names.ts'
import type { Step } from './steps.ts'

/** The steps for the key and the indexes of a table that exists. Indexes that others made are left alone. */
export function planIndexes(
  { desired, obsolete }: TableComparison,
  existing: Table,
  dropObsolete: boolean,
): Step[] {
  const table = existing.name
  const isObsolete = (name: string | undefined) => obsolete.some((column) => column.name === name)
  const isDropped = (index: Index) => {
    if (dropObsolete && index.columns.some(isObsolete)) return true
    if (!isOwnConstraint(index.name)) return false
    // A newer instance may need the index, and nulls in an obsolete column cannot violate it.
    const stillEmpty = obsolete.some(
      (column) => index.columns.includes(column.name) && column.default === undefined,
    )
    if (stillEmpty) return false
    // The foreign key of an obsolete column may depend on this index.
    const carries = existing.foreignKeys.some(({ columns }) => columns[0] === index.columns[0])
    if (carries && isObsolete(index.columns[0])) return false
    return !desired.indexes.some(
      (other) => other.unique === index.unique && sameNames(other.columns, index.columns),
    )
  }
  const staying = existing.indexes.filter((index) => !isDropped(index))
  const isServed = ({ columns, unique }: Index) =>
    staying.some(
      (index) =>
        (index.plain || isOwnConstraint(index.name)) &&
        sameNames(index.columns, columns) &&
        (index.unique || !unique),
    )
  return [
    ...existing.indexes.filter(isDropped).map((index): Step => ({ kind: 'dropIndex', table, index })),
    ...(changesKey(existing, desired)
      ? [{ kind: 'changeKey', table, from: existing.key, to: desired.key } as const]
      : []),
    ...desired.indexes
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
  blockColumnChanges: boolean,
): Step[] {
  const id = (table: string, column = '') => JSON.stringify([table, column])
  const dropped = new Set<string>()
  const changed = new Set<string>()
  for (const step of others) {
    if (step.kind === 'dropTable') dropped.add(id(step.table))
    if (step.kind === 'dropColumn') dropped.add(id(step.table, step.column.name))
    if (step.kind === 'changeColumn' && (blockColumnChanges || !sameFamily(step.from, step.to))) {
      changed.add(id(step.table, step.to.name))
    }
  }
  return [...comparison.catalog.values()].flatMap(({ name: table, foreignKeys, view }) => {
    if (view) return []
    const compared = comparison.tables.get(table)
    const desired = (compared?.desired.foreignKeys ?? []).filter(
      (key) => !comparison.catalog.get(key.table)?.view,
    )
    const drop = (foreignKey: ForeignKey): Step => ({ kind: 'dropForeignKey', table, foreignKey })
    const add = (foreignKey: ForeignKey): Step => ({ kind: 'addForeignKey', table, foreignKey })
    const forExisting = foreignKeys.flatMap((key) => {
      const own = key.columns.map((column) => id(table, column))
      const far = key.references.map((column) => id(key.table, column))
      if ([id(table), ...own].some((part) => dropped.has(part)) || isOutdated(key, compared)) return drop(key)
      return [...own, ...far].some((part) => changed.has(part)) ? [drop(key), add(key)] : []
    })
    const missing = desired.filter((key) => !foreignKeys.some((other) => isSameKey(other, key)))
    return [...forExisting, ...missing.map(add)]
  })
}

function isOutdated(key: ForeignKey, compared: TableComparison | undefined): boolean {
  const [column = '', ...more] = key.columns
  if (!compared?.desired.columns.has(column) || more.length > 0) return false
  const desired = compared.desired.foreignKeys.find(({ columns }) => columns[0] === column)
  return desired ? !isSameKey(key, desired) : compared.recorded.get(column)?.ref === true
}

function isSameKey(existing: ForeignKey, desired: ForeignKey): boolean {
  // The file has no word for SET DEFAULT, so it says nothing.
  const onDelete = existing.onDelete === 'setDefault' ? 'restrict' : existing.onDelete
  return (
    existing.table === desired.table &&
    onDelete === desired.onDelete &&
    sameNames(existing.columns, desired.columns) &&
    sameNames(existing.references, desired.references)
  )
}
