import type { Field } from '../model/model.ts'
import { type Column, type ColumnType, sameEnds, sameNames, type Table } from '../stores/sql/catalog.ts'
import { itemColumn, itemField, itemRule } from './array-items.ts'
import { type Comparison, changesKey, type TableComparison } from './comparison.ts'
import { isCompatible, longestValue } from './compatibility.ts'
import { sameFamily } from './conversion.ts'
import { typeOf } from './describe/field-type.ts'
import { asRecorded, type RecordedColumn } from './record.ts'
import type { ColumnChange, Step } from './steps.ts'
import type { Structure } from './structure.ts'
import { asksMoreThanColumn, isSameJson, isWider, ruleOf } from './value-rules.ts'

/** The steps that add and change the columns of a table that exists. */
export function planColumns(
  compared: TableComparison,
  existing: Table,
  comparison: Comparison,
  structure: Structure,
): Step[] {
  const table = existing.name
  return compared.resource.fields.flatMap((field): Step[] => {
    const desired = compared.desired.columns.get(field.column) as Column
    const column = existing.columns.get(field.column)
    if (!column) return [{ kind: 'addColumn', table, column: desired }]
    if (column.generated === 'computed') {
      const change = changeOfComputed(field, column, compared, structure)
      return change ? [{ ...change, table }] : []
    }
    const recorded = compared.recorded.get(field.column)
    const change = changeOf(
      field,
      column,
      compared,
      existing,
      structure,
      newTarget(column, compared, comparison),
    )
    const steps: Step[] = change ? [{ ...change, table }] : []
    if (change?.retype) return steps
    const rule = ruleOf(field)
    const isNew = recorded ? !isSameJson(rule, recorded.rule) : asksMoreThanColumn(field, column)
    const stricter = !recorded || !isWider(rule, recorded.rule)
    return isNew ? [...steps, { kind: 'changeRule', table, column, stricter }] : steps
  })
}

/** The column that a new foreign key will lead to from this one. */
function newTarget(
  { name }: Column,
  { desired, existing }: TableComparison,
  { catalog, tables }: Comparison,
): Column | undefined {
  const key = desired.foreignKeys.find(({ columns }) => columns[0] === name)
  if (!key) return undefined
  const exists = existing?.foreignKeys.some((other) => sameEnds(other, key))
  if (exists || catalog.get(key.table)?.view) return undefined
  const [target = ''] = key.references
  return catalog.get(key.table)?.columns.get(target) ?? tables.get(key.table)?.desired.columns.get(target)
}

function changeOf(
  field: Field,
  column: Column,
  compared: TableComparison,
  existing: Table,
  structure: Structure,
  target: Column | undefined,
): ColumnChange | undefined {
  const desired = compared.desired.columns.get(field.column) as Column
  const recorded = compared.recorded.get(field.column)
  const from = asRecorded(column, recorded)
  const missesTarget =
    !!target && structure.canRefer?.(column, target) === false && structure.canRefer(desired, target)
  const retype =
    missesTarget ||
    needsNewType(field, column, desired, recorded) ||
    needsNewItems(field, column, compared, structure) ||
    isTooWideForIndex(column, desired, compared, existing)
  const converts = retype && !sameFamily(from, desired)
  const keepsKey = !changesKey(existing, compared.desired)

  // A default or a counter that the file never declared belongs to the database's owner, and is kept.
  const hasOwnersDefault = from.default !== undefined && recorded?.default === undefined
  const isFilledOtherwise = !from.generated && (hasOwnersDefault || from.setByTrigger)
  const generated =
    (isFilledOtherwise ? undefined : desired.generated) ??
    (keepsKey && !converts ? from.generated : undefined)
  const defaultChanged = converts || (recorded && recorded.default !== desired.default)
  const replacesDefault = generated !== from.generated || (defaultChanged && !leavesDefault(field, desired))

  // A new foreign key needs the very type of its target.
  const becomesRef = field.ref && !existing.foreignKeys.some(({ columns }) => columns.includes(column.name))
  const retyped = () => ({
    ...desired,
    ...(becomesRef || missesTarget ? {} : structure.adaptType(from, desired, field)),
  })
  // SQLite lets a primary key be nullable, and the file cannot say so.
  const keepsNullable = keepsKey && existing.key.includes(column.name)
  const to: Column = {
    ...(retype ? { ...retyped(), description: from.description } : from),
    nullable:
      keepsNullable || (!retype && storesNullAsValue(field, from, recorded))
        ? from.nullable
        : desired.nullable,
    default: replacesDefault ? desired.default : from.default,
    generated,
  }
  const differs = to.nullable !== from.nullable || to.default !== from.default || generated !== from.generated
  return retype || differs ? { kind: 'changeColumn', from, to, retype } : undefined
}

/** Only the type of a computed column follows the file. Nobody writes to it, so a vaguer field asks for nothing. */
function changeOfComputed(
  field: Field,
  column: Column,
  compared: TableComparison,
  structure: Structure,
): ColumnChange | undefined {
  const desired = compared.desired.columns.get(field.column) as Column
  const recorded = compared.recorded.get(field.column)
  const isEdited = recorded !== undefined && !isSameJson(ruleOf(field), recorded.rule)
  const hasBound = (field.maxLength ?? field.precision ?? field.options) !== undefined
  if (!isEdited && !(hasBound && sameFamily(column, field))) return undefined
  if (!needsNewType(field, column, desired, recorded) && !needsNewItems(field, column, compared, structure))
    return undefined
  const from = asRecorded(column, recorded)
  const { name, nullable, generated, description } = from
  const to = {
    ...structure.adaptType(from, desired, field),
    name,
    nullable,
    generated,
    description,
    default: undefined,
  }
  return { kind: 'changeColumn', from, to, retype: true }
}

/** Whether a NOT NULL column can serve a nullable field as it is, through JSON's null or MySQL's zero date. */
function storesNullAsValue(field: Field, column: Column, recorded?: RecordedColumn): boolean {
  if (column.nullable || !field.nullable) return false
  const hasNewType = recorded !== undefined && recorded.rule.kind !== ruleOf(field).kind
  return column.zeroDates === 'stored' || (field.nullIsValue === true && !hasNewType)
}

function leavesDefault(field: Field, desired: Column): boolean {
  return field.generated === 'database' && desired.default === undefined
}

function needsNewType(
  field: Field,
  column: Column,
  desired: ColumnType,
  recorded?: Pick<RecordedColumn, 'storage' | 'rule'>,
): boolean {
  if (!isCompatible(column, field)) return true
  if (recorded && recorded.storage !== field.storage) return true
  if (column.storage === 'decimal' && field.storage === 'decimal') {
    if (column.precision === desired.precision && column.scale === desired.scale) return false
    const changed =
      recorded && (recorded.rule.precision !== field.precision || recorded.rule.scale !== field.scale)
    return changed || (column.precision !== undefined && field.precision !== undefined)
  }
  if (field.storage !== 'text') return false
  const { options, maxLength } = column
  if (options && field.options) return !field.options.every((option) => options.includes(option))
  // An enum whose options the shorthand cannot express is described as a string, which asks for no change.
  if (options) return recorded ? recorded.rule.kind === 'oneOf' : typeOf(column) !== 'string'
  // Text such as MySQL's tinytext is described as a string with no bound, which asks for no change.
  const asksForLength = Number.isFinite(longestValue(field)) || recorded?.rule.max !== undefined
  const held = maxLength ?? (asksForLength ? column.capacity : undefined) ?? Infinity
  return held < Math.min(longestValue(field), desired.maxLength ?? Infinity)
}

function needsNewItems(list: Field, array: Column, compared: TableComparison, structure: Structure): boolean {
  const [field, column] = [itemField(list), itemColumn(array)]
  if (!field || !column || column.storage === 'json') return false
  const rule = itemRule(compared.recorded.get(list.column)?.rule ?? {})
  if (!sameFamily(column, field)) {
    const { kind, format } = ruleOf(field)
    const isEdited = rule !== undefined && (rule.kind !== kind || rule.format !== format)
    return isEdited && !(column.storage === 'text' && isCompatible(column, field))
  }
  // The record has no storage class for items, and only that of an integer can have changed here.
  const storage = rule?.kind === 'int' && column.storage === 'integer' ? 'integer' : field.storage
  return needsNewType(
    field,
    column,
    structure.columnType(field, compared.resource),
    rule && { rule, storage },
  )
}

/** MySQL limits the length of an index key, so a text column may need a bound before it joins one. */
function isTooWideForIndex(
  column: Column,
  desired: Column,
  compared: TableComparison,
  existing: Table,
): boolean {
  if (
    desired.maxLength === undefined ||
    (column.maxLength ?? Number.POSITIVE_INFINITY) <= desired.maxLength
  ) {
    return false
  }
  const groupsOf = ({ key, indexes, foreignKeys }: Table) => [
    key,
    ...[...indexes.filter(({ unique }) => unique), ...foreignKeys].map(({ columns }) => columns),
  ]
  const present = groupsOf(existing)
  return groupsOf(compared.desired).some(
    (group) => group.includes(column.name) && !present.some((other) => sameNames(other, group)),
  )
}
