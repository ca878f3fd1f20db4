import type { ForeignKey } from '../stores/sql/catalog.ts'
import type { Comparison } from './comparison.ts'
import { describeStep, nativeTypeName, type Step } from './steps.ts'
import type { Structure } from './structure.ts'

/** Foreign keys that the database would refuse for the types of their columns, after the other steps had run. */
export function findRefConflicts(
  steps: readonly Step[],
  comparison: Comparison,
  structure: Structure,
): string[] {
  const afterwards = (table: string, name = '') => {
    const stored = comparison.catalog.get(table)?.columns.get(name)
    const [retyped] = steps.flatMap((step) =>
      step.kind === 'changeColumn' && step.retype && step.table === table && step.to.name === name
        ? step.to
        : [],
    )
    return { retyped, column: retyped ?? stored ?? comparison.tables.get(table)?.desired.columns.get(name) }
  }
  const check = (table: string, foreignKey: ForeignKey, existed: boolean) =>
    foreignKey.columns.flatMap((name, place) => {
      const own = afterwards(table, name)
      const far = afterwards(foreignKey.table, foreignKey.references[place])
      if (existed && !own.retyped && !far.retyped) return []
      if (!own.column || !far.column || structure.canRefer?.(own.column, far.column) !== false) return []
      return (
        `Cannot ${describeStep({ kind: 'addForeignKey', table, foreignKey })}: ${table}.${name} would be ` +
        `${nativeTypeName(own.column)} and ${foreignKey.table}.${far.column.name} would be ${nativeTypeName(far.column)}, ` +
        'which a foreign key cannot join. Give both columns one type yourself. If the ref is new and its target ' +
        'changes too, migrate that change first.'
      )
    })
  return steps.flatMap((step) => {
    if (step.kind === 'createTable')
      return step.desired.foreignKeys.flatMap((key) => check(step.table, key, false))
    return step.kind === 'addForeignKey'
      ? check(step.table, step.foreignKey, step.replaces?.references === step.foreignKey.references)
      : []
  })
}
