import type { JsonSchema } from '../../exporters/json-schema/keywords.ts'
import { FIELD_TYPES, type FieldTypeName, type Operator } from '../../model/field-types.ts'
import type { Field, Resource } from '../../model/model.ts'
import type { Parameter, Reference } from '../../pipeline/openapi.ts'
import { PUBLIC } from '../../resources/access/visibility.ts'
import { PARAMETERS } from '../../resources/query-string/selection.ts'
import { unwrap } from '../../schema/inspect.ts'
import type { Context } from './context.ts'
import { identifier } from './identifiers.ts'

const TEXT = { type: 'string' }

/** A field's bounds do not hold in a query, so all fields of one type share a schema. */
const VALUES: Partial<Record<FieldTypeName, JsonSchema>> = {
  uuid: { type: 'string', format: 'uuid' },
  int: { type: 'integer' },
  bigint: { anyOf: [TEXT, { type: 'integer' }] },
  float: { type: 'number' },
  decimal: { anyOf: [TEXT, { type: 'number' }] },
  bool: { type: 'boolean' },
  date: { type: 'string', format: 'date' },
  datetime: { type: 'string', format: 'date-time' },
}

const MEANINGS: Record<Operator, string> = {
  eq: 'Equals this.',
  ne: 'Differs from this, or is null.',
  lt: 'Is less than this.',
  lte: 'Is at most this.',
  gt: 'Is more than this.',
  gte: 'Is at least this.',
  in: 'Is one of these, separated by commas. `\\,` is a comma.',
  nin: 'Is none of these, or is null.',
  null: 'Is null, or is not.',
  contains: 'Contains this text, in any case.',
  starts: 'Starts with this text, in any case.',
  ends: 'Ends with this text, in any case.',
  has: 'Has this item.',
}

function operand({ components }: Context, field: Field, op: Operator): JsonSchema {
  if (op === 'null') return { type: 'boolean' }
  if (op === 'in' || op === 'nin') return TEXT
  const { core } = unwrap(field.schema)
  if (op === 'has' && core.kind === 'list') return components.output.write(core.items)
  if (field.options && (op === 'eq' || op === 'ne')) return { type: 'string', enum: field.options }
  return VALUES[field.type] ?? TEXT
}

/** A plain value, as in `status=draft`, or operators, as in `price[gte]=10`. */
function filterSchema(context: Context, resource: Resource, field: Field): Reference {
  const operators: readonly Operator[] = FIELD_TYPES[field.type].operators
  const write = () => {
    const members = operators.map((op) => [op, { ...operand(context, field, op), description: MEANINGS[op] }])
    const byOperator = {
      type: 'object',
      properties: Object.fromEntries(members),
      additionalProperties: false,
    }
    return operators.includes('eq') ? { anyOf: [operand(context, field, 'eq'), byOperator] } : byOperator
  }
  const owner = field.type === 'enum' || field.type === 'list' ? [resource.name, field.name] : undefined
  const name = (owner ?? [field.type]).map(identifier).join('')
  return context.components.refer('schemas', `${name}Filter`, write, owner)
}

/** The fields of the list's own rows, then those of the rows that a ref or a link leads to. */
function subjects(resource: Resource): Map<string, [Resource, Field]> {
  const found = new Map<string, [Resource, Field]>()
  for (const field of PUBLIC.fields(resource)) found.set(field.name, [resource, field])
  for (const { name, kind, target } of PUBLIC.relations(resource)) {
    if (kind === 'many' || resource.source || target.source) continue
    for (const field of PUBLIC.fields(target)) {
      const path = `${name}.${field.name}`
      if (!resource.fieldsByName.has(path)) found.set(path, [target, field])
    }
  }
  return found
}

export function filterParameters(context: Context, resource: Resource): (Parameter | Reference)[] {
  return [...subjects(resource)].flatMap(([name, [holder, field]]): (Parameter | Reference)[] => {
    // The plain name belongs to a parameter such as `sort`, so each operator is a parameter of its own.
    if (PARAMETERS.list.includes(name)) {
      return FIELD_TYPES[field.type].operators.map((op) => ({
        name: `${name}[${op}]`,
        in: 'query',
        description: MEANINGS[op],
        schema: operand(context, field, op),
      }))
    }
    const write = (): Parameter => ({
      name,
      in: 'query',
      description: field.description,
      style: 'deepObject',
      explode: true,
      schema: filterSchema(context, holder, field),
    })
    // Lists that reach the same field by the same name share the parameter.
    const wish = `${identifier(holder.name)}.${identifier(name)}`
    return [context.components.refer('parameters', wish, write, [holder.name, field.name, name])]
  })
}
