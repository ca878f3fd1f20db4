import { FIELD_TYPES, type Operator } from '../../model/field-types.ts'
import type { Field, Relation, Resource } from '../../model/model.ts'
import { badParameter } from '../../pipeline/errors.ts'
import type { Comparison } from '../../query/query.ts'
import { Fault, quote } from '../../schema/issues.ts'
import type { Reading } from './names.ts'
import { firstRelation, namesOf, splitList, unknownName } from './names.ts'
import { readFlag, readItem, readText, readValue } from './values.ts'

/** What a query string asks of the rows of one resource, and of their related rows. */
export interface Filter {
  readonly comparisons: Comparison[]
  readonly relations: Map<Relation, Filter>
}

export const emptyFilter = (): Filter => ({ comparisons: [], relations: new Map() })

const OPERATORS: readonly string[] = [
  ...new Set(Object.values(FIELD_TYPES).flatMap((type) => type.operators)),
]

interface Subject {
  readonly relations: readonly Relation[]
  readonly resource: Resource
  /** The rest of the path, which should be a field of `resource`. */
  readonly name: string
  readonly field: Field | undefined
}

function follow(resource: Resource, name: string, reading: Reading, relations: Relation[] = []): Subject {
  const field = reading.visibility.field(resource, name)
  const step =
    field || relations.length > reading.limits.includeDepth
      ? undefined
      : firstRelation(resource, name, reading)
  if (!step) return { relations, resource, name, field }
  return follow(step[0].target, step[1], reading, [...relations, step[0]])
}

function readSubject(resource: Resource, parameter: string, reading: Reading, others: readonly string[]) {
  const { visibility, limits } = reading
  let subject = follow(resource, parameter, reading)
  let op = 'eq'
  const bracket = parameter.endsWith(']') && !subject.field ? parameter.lastIndexOf('[') : -1
  if (bracket >= 0) {
    subject = follow(resource, parameter.slice(0, bracket), reading)
    op = parameter.slice(bracket + 1, -1)
  }
  const { relations, field, name } = subject
  if (relations.length > limits.includeDepth) {
    const message = `A filter can cross at most ${limits.includeDepth} relations (limits.includeDepth).`
    throw badParameter(parameter, message, undefined, 'limit_exceeded')
  }
  if (relations.some(({ target }) => target.source || resource.source)) {
    throw badParameter(
      parameter,
      'A filter cannot cross to or from another service.',
      'Filter on the key instead.',
    )
  }
  if (!field) {
    const known = [...namesOf(visibility.fields(subject.resource)), ...(relations.length === 0 ? others : [])]
    throw unknownName(parameter, relations.length === 0 ? 'field or parameter' : 'field', name, known)
  }
  const operators: readonly string[] = FIELD_TYPES[field.type].operators
  if (!OPERATORS.includes(op)) throw unknownName(parameter, 'operator', op, operators)
  if (!operators.includes(op)) {
    const hint = `Use one of: ${operators.map((name) => `${field.name}[${name}]`).join(', ')}.`
    throw badParameter(parameter, `The operator ${quote(op)} does not apply to this field.`, hint)
  }
  return { relations, field, op: op as Operator }
}

function readOperand(field: Field, op: Operator, text: string): unknown {
  if (op === 'null') return readFlag(text)
  if (op === 'has') return readItem(field, text)
  const isExact = op === 'eq' || op === 'ne' || op === 'in' || op === 'nin'
  return field.storage === 'text' && !isExact ? readText(text) : readValue(field, text)
}

/** Adds one parameter of the query string, with each of its values. `others` are the names that are no filter. */
export function addFilter(
  filter: Filter,
  [parameter, texts]: [string, string[]],
  { resource, reading, others }: { resource: Resource; reading: Reading; others: readonly string[] },
): void {
  const { limits } = reading
  const { relations, field, op } = readSubject(resource, parameter, reading, others)
  const isList = op === 'in' || op === 'nin'
  const items = isList ? texts.flatMap((text) => (text === '' ? [] : splitList(text))) : texts
  if (items.length > limits.inValues) {
    const message = `A filter takes at most ${limits.inValues} values (limits.inValues).`
    throw badParameter(parameter, message, 'Split the request.', 'limit_exceeded')
  }
  const values = items.map((text) => {
    const value = readOperand(field, op, text)
    if (value instanceof Fault) throw badParameter(parameter, value.message, value.hint)
    return value
  })

  let level = filter
  for (const relation of relations) {
    const next = level.relations.get(relation) ?? emptyFilter()
    level.relations.set(relation, next)
    level = next
  }
  if (isList || (values.length > 1 && (op === 'eq' || op === 'ne'))) {
    level.comparisons.push({
      field: field.name,
      op: op === 'eq' || op === 'in' ? 'in' : 'nin',
      value: values,
    })
  } else {
    level.comparisons.push(...values.map((value) => ({ field: field.name, op, value })))
  }
}

export function countComparisons({ comparisons, relations }: Filter): number {
  let count = comparisons.length
  for (const filter of relations.values()) count += countComparisons(filter)
  return count
}
