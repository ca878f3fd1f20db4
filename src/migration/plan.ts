import type { Table } from '../stores/sql/catalog.ts'
import type { Comparison, TableComparison } from './comparison.ts'
import { planColumns } from './plan-columns.ts'
import { planForeignKeys, planIndexes } from './plan-constraints.ts'
import type { Step } from './steps.ts'
import type { Structure } from './structure.ts'

/** Plans the steps that make the database match the file. It reads no rows. */
export function plan(comparison: Comparison, structure: Structure, dropObsolete: boolean): Step[] {
  const steps = [...comparison.tables.values()].flatMap((compared): Step[] => {
    const { existing, desired } = compared
    if (existing)
      return existing.view ? [] : planTable(compared, existing, comparison, structure, dropObsolete)
    const foreignKeys = desired.foreignKeys.filter(({ table }) => !comparison.catalog.get(table)?.view)
    return [{ kind: 'createTable', table: desired.name, desired: { ...desired, foreignKeys } }]
  })
  if (dropObsolete) {
    for (const { name } of comparison.obsolete) steps.push({ kind: 'dropTable', table: name })
  }
  return [...steps, ...planForeignKeys(comparison, steps, structure.foreignKeysBlockColumnChanges)]
}

function planTable(
  compared: TableComparison,
  existing: Table,
  comparison: Comparison,
  structure: Structure,
  dropObsolete: boolean,
): Step[] {
  const table = existing.name
  const steps: Step[] =
    existing.previousName === undefined ? [] : [{ kind: 'renameTable', table, from: existing.previousName }]
  for (const { name, previousName } of existing.columns.values()) {
    if (previousName !== undefined) steps.push({ kind: 'renameColumn', table, from: previousName, to: name })
  }
  const drops = dropObsolete
    ? compared.obsolete.map((column): Step => ({ kind: 'dropColumn', table, column }))
    : []
  return [
    ...steps,
    ...planColumns(compared, existing, comparison, structure),
    ...drops,
    ...planIndexes(compared, existing, dropObsolete),
  ]
}

/** Leaves out the foreign keys that are dropped only to make another step possible. */
export function stepsToShow(steps: readonly Step[]): Step[] {
  return steps.filter((step) => {
    if (!('foreignKey' in step)) return true
    return !steps.some(
      (other) =>
        other !== step &&
        other.table === step.table &&
        (other.kind === 'dropTable' || ('foreignKey' in other && other.foreignKey === step.foreignKey)),
    )
  })
}
