import type { Table } from '../stores/sql/catalog.ts'
import type { Comparison, Pair } from './comparison.ts'
import { planColumns } from './plan-columns.ts'
import { planForeignKeys, planIndexes } from './plan-constraints.ts'
import type { Step } from './steps.ts'
import type { Structure } from './structure.ts'

/** The steps from the database as it is to the file. It reads no row. */
export function plan(comparison: Comparison, structure: Structure, dropLeftovers: boolean): Step[] {
  const steps = [...comparison.pairs.values()].flatMap((pair): Step[] => {
    const { existing, wanted } = pair
    if (existing) return existing.view ? [] : planTable(pair, existing, dropLeftovers)
    const foreignKeys = wanted.foreignKeys.filter(({ table }) => !comparison.catalog.get(table)?.view)
    return [{ kind: 'createTable', table: wanted.name, wanted: { ...wanted, foreignKeys } }]
  })
  if (dropLeftovers) {
    for (const { name } of comparison.leftovers) steps.push({ kind: 'dropTable', table: name })
  }
  return [...steps, ...planForeignKeys(comparison, steps, structure.foreignKeysPinColumns)]
}

function planTable(pair: Pair, existing: Table, dropLeftovers: boolean): Step[] {
  const table = existing.name
  const steps: Step[] = existing.was === undefined ? [] : [{ kind: 'renameTable', table, from: existing.was }]
  for (const { name, was } of existing.columns.values()) {
    if (was !== undefined) steps.push({ kind: 'renameColumn', table, from: was, to: name })
  }
  const drops = dropLeftovers
    ? pair.leftovers.map((column): Step => ({ kind: 'dropColumn', table, column }))
    : []
  return [...steps, ...planColumns(pair, existing), ...drops, ...planIndexes(pair, existing, dropLeftovers)]
}

/** The steps that mean something to the reader: not those that only make way for another. */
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
