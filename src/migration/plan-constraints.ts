import { type ForeignKey, type Index, sameEnds, sameNames, type Table } from '../stores/sql/catalog.ts'
import { type Comparison, changesKey, type TableComparison } from './comparison.ts'
import { sameFamily } from './conversion.ts'
import { isOwnConstraint } from './names.ts'
import type { Step } from './steps.ts'

/** The steps for the key and the indexes of a table that exists. Indexes that others made are left alone. */
export function planIndexes(
  { resource, desired, obsolete }: TableComparison,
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
  // Kairos indexes the foreign keys that it makes. One that others left without an index stays so.
  const isUnasked = ({ columns, unique }: Index) =>
    !unique &&
    !resource.index.some((group) =>
      sameNames(
        group.map(({ column }) => column),
        columns,
      ),
    ) &&
    existing.foreignKeys.some((key) => sameNames(key.columns, columns)) &&
    !existing.indexes.some((index) => isDropped(index) && index.columns[0] === columns[0]) &&
    !changesKey(existing, desired)
  return [
    ...existing.indexes.filter(isDropped).map((index): Step => ({ kind: 'dropIndex', table, index })),
    ...(changesKey(existing, desired)
      ? [{ kind: 'changeKey', table, from: existing.key, to: desired.key } as const]
      : []),
    ...desired.indexes
      .filter((index) => !isServed(index) && !isUnasked(index))
      .map((index): Step => ({ kind: 'addIndex', table, index })),
  ]
}

/**
 * Plans the foreign keys of every existing table, given the `others` steps. A foreign key that blocks a change is
 * dropped and added again, whoever made it.
 */
export function planForeignKeys(
  comparison: Comparison,
  others: readonly Step[],
  blockColumnChanges: boolean,
): Step[] {
  const id = (table: string, column = '') => JSON.stringify([table, column])
  const dropped = new Set<string>()
  const changed = new Set<string>()
  /** Columns that lose the unique index on which a foreign key to them may depend. */
  const reindexed = new Set<string>()
  for (const step of others) {
    if (step.kind === 'dropTable') dropped.add(id(step.table))
    if (step.kind === 'dropColumn') dropped.add(id(step.table, step.column.name))
    if (step.kind === 'changeKey') for (const column of step.from) reindexed.add(id(step.table, column))
    if (step.kind === 'dropIndex' && step.index.unique) {
      for (const column of step.index.columns) reindexed.add(id(step.table, column))
    }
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
    const matches = matchForeignKeys(foreignKeys, desired, compared)
    const forExisting = foreignKeys.flatMap((key): Step[] => {
      const own = key.columns.map((column) => id(table, column))
      const far = key.references.map((column) => id(key.table, column))
      const next = matches.has(key) ? matches.get(key) : key
      if (!next || [id(table), ...own].some((part) => dropped.has(part))) {
        return [{ kind: 'dropForeignKey', table, foreignKey: key }]
      }
      const targetKeyChanges = far.some((part) => reindexed.has(part))
      if (next === key && !targetKeyChanges && ![...own, ...far].some((part) => changed.has(part))) return []
      return [
        { kind: 'dropForeignKey', table, foreignKey: key, replaced: true },
        { kind: 'addForeignKey', table, foreignKey: next, replaces: key, targetKeyChanges },
      ]
    })
    const missing = desired.filter(
      (key) => !foreignKeys.some(({ columns }) => sameNames(columns, key.columns)),
    )
    return [
      ...forExisting,
      ...missing.map((foreignKey): Step => ({ kind: 'addForeignKey', table, foreignKey })),
    ]
  })
}

/**
 * What becomes of the foreign keys that stand for a `ref`: the same key, a changed one, or undefined if the
 * field is no longer a ref. A column can have several foreign keys, and only one of them is the file's.
 */
function matchForeignKeys(
  existing: readonly ForeignKey[],
  desired: readonly ForeignKey[],
  compared: TableComparison | undefined,
): Map<ForeignKey, ForeignKey | undefined> {
  const matches = new Map<ForeignKey, ForeignKey | undefined>()
  for (const column of compared?.desired.columns.keys() ?? []) {
    const candidates = existing.filter(({ columns }) => sameNames(columns, [column]))
    const goal = desired.find(({ columns }) => columns[0] === column)
    const isRequired = compared?.existing?.columns.get(column)?.nullable === false
    const isUnchanged = goal
      ? candidates.some((key) => isSameKey(key, goal, isRequired))
      : !compared?.recorded.get(column)?.ref
    if (isUnchanged) continue
    const key =
      candidates.find(({ table }) => table === goal?.table) ??
      candidates.find(({ name }) => isOwnConstraint(name)) ??
      candidates[0]
    if (key) matches.set(key, goal && changedKey(key, goal, isRequired))
  }
  return matches
}

/** The file speaks only of a foreign key's target and its ON DELETE, so the rest of it is kept. */
function changedKey(key: ForeignKey, goal: ForeignKey, isRequired: boolean): ForeignKey {
  const target = { table: goal.table, references: goal.references }
  if (onDeleteInFile(key, isRequired) === goal.onDelete) return { ...key, ...target }
  return { ...key, ...target, onDelete: goal.onDelete, clauses: { ...key.clauses, onDelete: undefined } }
}

/** The file cannot say SET DEFAULT, nor SET NULL for a required field, and then says nothing. */
function onDeleteInFile({ onDelete }: ForeignKey, isRequired: boolean): ForeignKey['onDelete'] {
  return onDelete === 'setDefault' || (onDelete === 'setNull' && isRequired) ? 'restrict' : onDelete
}

function isSameKey(existing: ForeignKey, desired: ForeignKey, isRequired: boolean): boolean {
  return (
    sameEnds(existing, desired) &&
    [existing.onDelete, onDeleteInFile(existing, isRequired)].includes(desired.onDelete)
  )
}
