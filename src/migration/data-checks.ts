import type { Field } from '../model/model.ts'
import { type Column, type ForeignKey, sameNames } from '../stores/sql/catalog.ts'
import { itemField } from './array-items.ts'
import type { Comparison, TableComparison } from './comparison.ts'
import { needsValue } from './compatibility.ts'
import { convertsLosslessly, sameFamily } from './conversion.ts'
import { columnRenameHint, obsoleteTableHint, rows } from './messages.ts'
import { type ColumnChange, describeStep, type Step } from './steps.ts'
import { StoredRows } from './stored-rows.ts'
import type { Structure } from './structure.ts'
import { isWider, ruleOf } from './value-rules.ts'

/** One message if `count` is above zero, and none otherwise. */
const ifAnyRows = (count: number, say: (rows: string) => string) => (count > 0 ? [say(rows(count))] : [])

interface Context {
  readonly comparison: Comparison
  readonly structure: Structure
  readonly stored: StoredRows
  readonly allowDataLoss: boolean
}

/** Describes each step that would lose data or that stored rows violate, with the row count and a remedy. */
export async function findDataConflicts(
  steps: readonly Step[],
  comparison: Comparison,
  structure: Structure,
  allowDataLoss: boolean,
): Promise<string[]> {
  const context = { comparison, structure, stored: new StoredRows(structure, comparison), allowDataLoss }
  const conflicts: string[] = []
  for (const step of steps) {
    for (const reason of await checkStep(step, context)) {
      conflicts.push(`Cannot ${describeStep(step)}: ${reason}`)
    }
  }
  return conflicts
}

async function checkStep(step: Step, context: Context): Promise<string[]> {
  const { stored, comparison } = context
  const compared = comparison.tables.get(step.table)
  const { table } = step
  switch (step.kind) {
    case 'addColumn':
      return ifAnyRows(
        needsValue(step.column) ? await stored.count(table) : 0,
        (rows) =>
          `${rows} would have no value for it. Give the field a default, or make it optional with "?".${columnRenameHint(compared, step.column.name)}`,
      )
    case 'changeColumn': {
      if (step.from.generated === 'computed' && !sameFamily(step.from, step.to)) {
        return [
          'it is a generated column, whose expression gives it its kind of type. Change the column yourself, or make the field fit it.',
        ]
      }
      const reason = await context.structure.checkColumnChange?.(
        compared?.existing?.previousName ?? table,
        step,
      )
      return reason ? [reason] : checkChange(step, compared as TableComparison, stored)
    }
    case 'changeRule': {
      if (!step.stricter || step.column.storage === 'bytes') return []
      const field = fieldOf(compared as TableComparison, step.column)
      const { storage, items } = step.column
      const column = {
        ...step.column,
        storage: storage && field.storage,
        items: items && { ...items, storage: itemField(field)?.storage },
      }
      return checkValues(table, column, column, field, stored)
    }
    case 'changeKey':
      return checkDuplicates(await stored.countDuplicates(table, step.to))
    case 'addIndex':
      return checkDuplicates(step.index.unique ? await stored.countDuplicates(table, step.index.columns) : 0)
    case 'addForeignKey':
      return checkForeignKey(table, step.foreignKey, context)
    case 'dropColumn':
    case 'dropTable':
      return checkDrop(step, context)
    default:
      return []
  }
}

function fieldOf({ resource }: TableComparison, { name }: Column): Field {
  return resource.fields.find(({ column }) => column === name) as Field
}

async function checkChange(
  { from, to, retype }: ColumnChange,
  compared: TableComparison,
  stored: StoredRows,
) {
  const table = compared.desired.name
  const field = fieldOf(compared, to)
  const reasons = ifAnyRows(
    from.nullable && !to.nullable ? await stored.countNull(table, to.name) : 0,
    (rows) => `it is empty in ${rows}. Fill in a value there first, or keep the field optional.`,
  )
  if (!retype) return reasons
  const convertsArray = from.items && !(to.items && sameFamily(from.items, to.items))
  if (convertsArray || (from.storage === undefined && !from.flexible)) {
    return [
      `Kairos does not convert ${from.nativeType}. Change the column yourself, or make the field fit it.`,
    ]
  }
  const before = compared.recorded.get(to.name)?.rule
  const isLonger = (to.maxLength ?? Number.POSITIVE_INFINITY) >= (from.maxLength ?? Number.POSITIVE_INFINITY)
  const widens =
    sameFamily(from, to) && isLonger && before && isWider(ruleOf(field), before) && to.precision === undefined
  return widens ? reasons : [...reasons, ...(await checkValues(table, from, to, field, stored))]
}

async function checkValues(table: string, from: Column, to: Column, field: Field, stored: StoredRows) {
  const count =
    from.storage === 'bytes' && to.storage === 'bytes'
      ? await stored.countLongerThan(table, from.name, to.maxLength ?? Number.MAX_SAFE_INTEGER)
      : await stored.countInvalid(table, from, (text) => convertsLosslessly(text, from.storage, field, to))
  return ifAnyRows(
    count,
    (rows) => `the value in ${rows} would not fit. Correct those values first, or let the field take them.`,
  )
}

function checkDuplicates(count: number): string[] {
  return ifAnyRows(
    count,
    (rows) => `${rows} share a value. Remove the duplicates first, or do not ask for unique values.`,
  )
}

async function checkForeignKey(table: string, key: ForeignKey, { comparison, stored }: Context) {
  const existing = comparison.catalog.get(table)?.foreignKeys ?? []
  const before = existing.find((other) => other.table === key.table && sameNames(other.columns, key.columns))
  if (!before) {
    return ifAnyRows(
      await stored.countOrphans(table, key),
      (rows) =>
        `the value in ${rows} points to no row of ${key.table}. Correct those values first, or add the rows that they point to.`,
    )
  }
  return ifAnyRows(
    sameNames(before.references, key.references) ? 0 : await stored.countNonNull(table, key.columns[0] ?? ''),
    (rows) =>
      `the value in ${rows} is an old key of ${key.table}. Keep that key, or move the values to a new field first.`,
  )
}

async function checkDrop(
  step: Step,
  { comparison, structure, stored, allowDataLoss }: Context,
): Promise<string[]> {
  const column = step.kind === 'dropColumn' ? step.column.name : undefined
  const isOurs = (table: string, key: ForeignKey) =>
    comparison.obsolete.some(({ name }) => name === table) ||
    key.columns.every((name) => comparison.tables.get(table)?.recorded.get(name)?.ref)
  const user = [...comparison.catalog.values()].find(({ name, foreignKeys }) =>
    foreignKeys.some(
      (key) =>
        key.table === step.table &&
        (column === undefined || key.references.includes(column)) &&
        !isOurs(name, key),
    ),
  )
  if (user) return [`the table ${user.name} points to it. Drop that foreign key first.`]
  const reason = await structure.checkDrop?.(
    comparison.catalog.get(step.table)?.previousName ?? step.table,
    column,
  )
  if (reason) return [reason]
  if (allowDataLoss) return []
  const count =
    column === undefined ? await stored.count(step.table) : await stored.countNonNull(step.table, column)
  const lost = column === undefined ? rows(count) : `the value in ${rows(count)}`
  const cause = count > 0 ? `${lost} would be lost` : 'it is empty, but Kairos drops nothing without the flag'
  const hint =
    column === undefined
      ? obsoleteTableHint(comparison, step.table)
      : columnRenameHint(comparison.tables.get(step.table))
  return [`${cause}. Name it in the file again, or run "kairos migrate --allow-data-loss".${hint}`]
}
