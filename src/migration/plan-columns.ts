import type { Field } from '../model/model.ts'
import { type Column, sameNames, type Table } from '../stores/sql/catalog.ts'
import { getsNewKey, type Pair } from './comparison.ts'
import { sameFamily } from './conversion.ts'
import { fits, longestValue } from './fit.ts'
import { asRecorded, type RecordedColumn } from './record.ts'
import { asksMoreThanColumn, isSameJson, isWider, ruleOf } from './rule.ts'
import type { ColumnChange, Step } from './steps.ts'

/** The steps that add and change the columns of a table that exists. */
export function planColumns(pair: Pair, existing: Table): Step[] {
  const table = existing.name
  return pair.resource.fields.flatMap((field): Step[] => {
    const wanted = pair.wanted.columns.get(field.column) as Column
    const column = existing.columns.get(field.column)
    if (!column) return [{ kind: 'addColumn', table, column: wanted }]
    if (column.generated === 'computed') return []
    const recorded = pair.recorded.get(field.column)
    const change = changeOf(field, column, wanted, pair, existing)
    const steps: Step[] = change ? [{ ...change, table }] : []
    if (change?.retype) return steps
    const rule = ruleOf(field)
    const isNew = recorded ? !isSameJson(rule, recorded.rule) : asksMoreThanColumn(field, column)
    const stricter = !recorded || !isWider(rule, recorded.rule)
    return isNew ? [...steps, { kind: 'changeRule', table, column, stricter }] : steps
  })
}

function changeOf(
  field: Field,
  column: Column,
  wanted: Column,
  pair: Pair,
  existing: Table,
): ColumnChange | undefined {
  const recorded = pair.recorded.get(field.column)
  const from = asRecorded(column, recorded)
  const retype =
    needsNewType(field, column, wanted, recorded) || isTooWideForIndex(column, wanted, pair, existing)
  const converts = retype && !sameFamily(from, wanted)
  // A default or a counter that the file never spoke of is the database owner's, and stays.
  const defaultChanged = recorded && recorded.default !== wanted.default && !leavesDefault(field, wanted)
  const keepsCounter = !converts && !getsNewKey(existing, pair.wanted)
  const generated = wanted.generated ?? (keepsCounter ? from.generated : undefined)
  const to: Column = {
    ...(retype ? { ...wanted, clauses: wanted.clauses ?? (converts ? undefined : from.clauses) } : from),
    nullable: wanted.nullable,
    default: converts || defaultChanged || generated !== from.generated ? wanted.default : from.default,
    generated,
  }
  const differs = to.nullable !== from.nullable || to.default !== from.default || generated !== from.generated
  return retype || differs ? { kind: 'changeColumn', from, to, retype } : undefined
}

function leavesDefault(field: Field, wanted: Column): boolean {
  return field.generated === 'database' && wanted.default === undefined
}

function needsNewType(field: Field, column: Column, wanted: Column, recorded?: RecordedColumn): boolean {
  if (!fits(column, field)) return true
  if (recorded && recorded.storage !== field.storage) return true
  if (column.storage === 'decimal' && field.storage === 'decimal') {
    if (column.precision === wanted.precision && column.scale === wanted.scale) return false
    const changed =
      recorded && (recorded.rule.precision !== field.precision || recorded.rule.scale !== field.scale)
    return changed || (column.precision !== undefined && field.precision !== undefined)
  }
  if (field.storage !== 'text') return false
  const { options, maxLength } = column
  if (options) return !field.options?.every((option) => options.includes(option))
  return (maxLength ?? Infinity) < Math.min(longestValue(field), wanted.maxLength ?? Infinity)
}

/** Where a key has a greatest length, text that joins one may have to be bounded first. */
function isTooWideForIndex(column: Column, wanted: Column, pair: Pair, existing: Table): boolean {
  if (wanted.maxLength === undefined || (column.maxLength ?? Number.POSITIVE_INFINITY) <= wanted.maxLength) {
    return false
  }
  const groupsOf = ({ key, indexes, foreignKeys }: Table) => [
    key,
    ...[...indexes.filter(({ unique }) => unique), ...foreignKeys].map(({ columns }) => columns),
  ]
  const present = groupsOf(existing)
  return groupsOf(pair.wanted).some(
    (group) => group.includes(column.name) && !present.some((other) => sameNames(other, group)),
  )
}
