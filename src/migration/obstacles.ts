import type { Field } from '../model/model.ts'
import { type Column, type ForeignKey, sameNames } from '../stores/sql/catalog.ts'
import type { Comparison, Pair } from './comparison.ts'
import { sameFamily, survives } from './conversion.ts'
import { needsValue } from './fit.ts'
import { isWider, ruleOf } from './rule.ts'
import { type ColumnChange, describeStep, type Step } from './steps.ts'
import { StoredRows } from './stored-rows.ts'
import type { Structure } from './structure.ts'
import { columnRenameHint, leftoverTableHint, rows } from './wording.ts'

/** A sentence for `count` rows that are in the way, or nothing where none is. */
const unless = (count: number, say: (rows: string) => string) => (count > 0 ? [say(rows(count))] : [])

interface Context {
  readonly comparison: Comparison
  readonly stored: StoredRows
  readonly allowDataLoss: boolean
}

/** For each step that would lose data or that stored rows violate: the step, the number of rows, the way on. */
export async function findObstacles(
  steps: readonly Step[],
  comparison: Comparison,
  structure: Structure,
  allowDataLoss: boolean,
): Promise<string[]> {
  const context = { comparison, stored: new StoredRows(structure, comparison), allowDataLoss }
  const obstacles: string[] = []
  for (const step of steps) {
    for (const reason of await reasonsAgainst(step, context)) {
      obstacles.push(`Cannot ${describeStep(step)}: ${reason}`)
    }
  }
  return obstacles
}

async function reasonsAgainst(step: Step, context: Context): Promise<string[]> {
  const { stored, comparison } = context
  const pair = comparison.pairs.get(step.table)
  const { table } = step
  switch (step.kind) {
    case 'addColumn':
      return unless(
        needsValue(step.column) ? await stored.all(table) : 0,
        (rows) =>
          `${rows} would have no value for it. Give the field a default, or make it optional with "?".${columnRenameHint(pair, step.column.name)}`,
      )
    case 'changeColumn':
      return againstChange(step, pair as Pair, stored)
    case 'changeRule': {
      if (!step.stricter || step.column.storage === 'bytes') return []
      const field = fieldOf(pair as Pair, step.column)
      const column = { ...step.column, storage: step.column.storage && field.storage }
      return againstValues(table, column, column, field, stored)
    }
    case 'changeKey':
      return againstRepeats(await stored.repeated(table, step.to))
    case 'addIndex':
      return againstRepeats(step.index.unique ? await stored.repeated(table, step.index.columns) : 0)
    case 'addForeignKey':
      return againstForeignKey(table, step.foreignKey, context)
    case 'dropColumn':
    case 'dropTable':
      return againstDrop(step, context)
    default:
      return []
  }
}

function fieldOf({ resource }: Pair, { name }: Column): Field {
  return resource.fields.find(({ column }) => column === name) as Field
}

async function againstChange({ from, to, retype }: ColumnChange, pair: Pair, stored: StoredRows) {
  const table = pair.wanted.name
  const field = fieldOf(pair, to)
  const reasons = unless(
    from.nullable && !to.nullable ? await stored.empty(table, to.name) : 0,
    (rows) => `it is empty in ${rows}. Fill in a value there first, or keep the field optional.`,
  )
  if (!retype) return reasons
  if (from.items || (from.storage === undefined && !from.flexible)) {
    return [
      `Kairos does not convert ${from.nativeType}. Change the column yourself, or make the field fit it.`,
    ]
  }
  const before = pair.recorded.get(to.name)?.rule
  const roomier = (to.maxLength ?? Number.POSITIVE_INFINITY) >= (from.maxLength ?? Number.POSITIVE_INFINITY)
  const widens =
    sameFamily(from, to) && roomier && before && isWider(ruleOf(field), before) && to.precision === undefined
  return widens ? reasons : [...reasons, ...(await againstValues(table, from, to, field, stored))]
}

async function againstValues(table: string, from: Column, to: Column, field: Field, stored: StoredRows) {
  const count =
    from.storage === 'bytes' && to.storage === 'bytes'
      ? await stored.longer(table, from.name, to.maxLength ?? Number.MAX_SAFE_INTEGER)
      : await stored.refused(table, from, (text) => survives(text, from.storage, field, to))
  return unless(
    count,
    (rows) => `the value in ${rows} would not fit. Correct those values first, or let the field take them.`,
  )
}

function againstRepeats(count: number): string[] {
  return unless(
    count,
    (rows) => `${rows} share a value. Remove the duplicates first, or do not ask for unique values.`,
  )
}

async function againstForeignKey(table: string, key: ForeignKey, { comparison, stored }: Context) {
  const existing = comparison.catalog.get(table)?.foreignKeys ?? []
  const before = existing.find((other) => other.table === key.table && sameNames(other.columns, key.columns))
  if (!before) {
    return unless(
      await stored.orphans(table, key),
      (rows) =>
        `the value in ${rows} points to no row of ${key.table}. Correct those values first, or add the rows that they point to.`,
    )
  }
  return unless(
    sameNames(before.references, key.references) ? 0 : await stored.filled(table, key.columns[0] ?? ''),
    (rows) =>
      `the value in ${rows} is an old key of ${key.table}. Keep that key, or move the values to a new field first.`,
  )
}

async function againstDrop(step: Step, { comparison, stored, allowDataLoss }: Context): Promise<string[]> {
  const column = step.kind === 'dropColumn' ? step.column.name : undefined
  const isOurs = (table: string, key: ForeignKey) =>
    comparison.leftovers.some(({ name }) => name === table) ||
    key.columns.every((name) => comparison.pairs.get(table)?.recorded.get(name)?.ref)
  const user = [...comparison.catalog.values()].find(({ name, foreignKeys }) =>
    foreignKeys.some(
      (key) =>
        key.table === step.table &&
        (column === undefined || key.references.includes(column)) &&
        !isOurs(name, key),
    ),
  )
  if (user) return [`the table ${user.name} points to it. Drop that foreign key first.`]
  if (allowDataLoss) return []
  const count = column === undefined ? await stored.all(step.table) : await stored.filled(step.table, column)
  const lost = column === undefined ? rows(count) : `the value in ${rows(count)}`
  const cause = count > 0 ? `${lost} would be lost` : 'it is empty, but nothing is dropped unasked'
  const hint =
    column === undefined
      ? leftoverTableHint(comparison, step.table)
      : columnRenameHint(comparison.pairs.get(step.table))
  return [`${cause}. Name it in the file again, or run "kairos migrate --allow-data-loss".${hint}`]
}
