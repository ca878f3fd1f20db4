import { isDeepStrictEqual } from 'node:util'
import { Fault, type Issue, MAX_ISSUES, quote } from '../schema/issues.ts'
import { didYouMean } from '../schema/nearest.ts'
import { copyData, getOwn, isMap, setOwn } from '../schema/values.ts'
import { wrongType } from '../schema/wording.ts'
import type { Field, Resource } from './model.ts'
import { type ValueCheck, valueCheck } from './values.ts'

type Row = Record<string, unknown>

export interface RowOptions {
  /** Values that are known to be right, such as those stored. One that `data` repeats is not checked again. */
  readonly known?: Row | undefined
  /** The fields that may stay missing for now, since a listener may yet set them. */
  readonly mayLack?: (field: Field) => boolean
}

/** `row` has the valid fields. It is complete if there are no issues. */
export interface CheckedRow {
  readonly row: Row
  readonly issues: Issue[]
}

const checks = new WeakMap<Resource, [Field, ValueCheck][]>()

function checksOf(resource: Resource): [Field, ValueCheck][] {
  let found = checks.get(resource)
  if (!found) {
    found = resource.fields.map((field) => [field, valueCheck(resource, field)])
    checks.set(resource, found)
  }
  return found
}

export function isSameValue(a: unknown, b: unknown): boolean {
  return a === b || (typeof a === 'object' && a !== null && isDeepStrictEqual(a, b))
}

/** This moment as a row has it, or the millisecond after `previous` where the clock has not passed that. */
export function timestamp(previous?: unknown): string {
  const time = Math.max(Date.now(), (typeof previous === 'string' && Date.parse(previous) + 1) || 0)
  return new Date(time).toISOString().replace(/\.?0*Z$/, 'Z')
}

function unknownField(resource: Resource, name: string): Issue {
  const visible = resource.fields.filter((field) => !field.hidden).map((field) => field.name)
  return new Fault('unknown_key', `There is no field ${quote(name)}.`, didYouMean(name, visible)).at([name])
}

/**
 * Checks a whole row, and gives it as it is stored. A missing field gets its default, a new uuid, the time or
 * null; one that the database generates stays out. The caller checks who may set which field.
 */
export function checkRow(resource: Resource, data: unknown, { known, mayLack }: RowOptions = {}): CheckedRow {
  const row: Row = {}
  if (!isMap(data)) return { row, issues: [wrongType(resource.rowSchema, data ?? null).at([])] }
  const issues: Issue[] = []
  let now: string | undefined
  for (const [field, check] of checksOf(resource)) {
    const { name } = field
    const value = getOwn(data, name)
    if (value !== undefined && known && isSameValue(value, getOwn(known, name))) {
      setOwn(row, name, value)
    } else if (value === undefined || (value === null && field.generated && !field.nullable)) {
      if (field.default) setOwn(row, name, copyData(field.default.value))
      else if (field.generated === 'uuid') setOwn(row, name, crypto.randomUUID())
      else if (field.generated) continue
      else if (field.timestamp) {
        now ??= timestamp()
        setOwn(row, name, now)
      } else if (field.nullable) setOwn(row, name, null)
      else if (!mayLack?.(field)) issues.push(wrongType(field.schema, undefined).at([name]))
    } else {
      const result = check(value)
      if (result.ok) setOwn(row, name, result.value)
      else issues.push(...result.issues.map((issue) => ({ ...issue, path: [name, ...issue.path] })))
    }
  }
  for (const name in data) {
    if (issues.length >= MAX_ISSUES) break
    if (!resource.fieldsByName.has(name) && data[name] !== undefined) {
      issues.push(unknownField(resource, name))
    }
  }
  return { row, issues: issues.length > MAX_ISSUES ? issues.slice(0, MAX_ISSUES) : issues }
}
