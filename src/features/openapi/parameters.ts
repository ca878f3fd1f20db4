import type { JsonSchema } from '../../exporters/json-schema/keywords.ts'
import { FIELD_TYPES } from '../../model/field-types.ts'
import type { Resource } from '../../model/model.ts'
import type { Parameter, Reference } from '../../pipeline/openapi.ts'
import { PUBLIC } from '../../resources/access/visibility.ts'
import { namesOf } from '../../resources/query-string/names.ts'
import { DEFAULT_PAGE_ROWS } from '../../resources/query-string/selection.ts'
import type { Context } from './context.ts'
import { filterParameters } from './filters.ts'
import { identifier } from './identifiers.ts'

const HEADERS = {
  'If-Match': 'An ETag of the row. If the row has changed since, the answer is 412.',
  'If-None-Match': 'An ETag. If it still holds, a read gives 304. On a PUT, `*` only creates.',
}

export function headerParameters({ components }: Context, ...names: (keyof typeof HEADERS)[]): Reference[] {
  return names.map((name) =>
    components.refer('parameters', identifier(name), () => ({
      name,
      in: 'header',
      description: HEADERS[name],
      schema: { type: 'string' },
    })),
  )
}

/** The headers of a write: these, and those that features add. */
export function writeParameters(context: Context, ...names: (keyof typeof HEADERS)[]): Reference[] {
  const refer = (parameter: Parameter) =>
    context.components.refer('parameters', identifier(parameter.name), () => parameter)
  return [
    ...headerParameters(context, ...names),
    ...context.parts.flatMap((part) => part.writeParameters ?? []).map(refer),
  ]
}

/** A list of names, with commas between them. `nests` also takes paths through relations. */
function nameList(
  { components }: Context,
  resource: Resource,
  { name, description, names, nests }: { name: string; description: string; names: string[]; nests: boolean },
): Reference[] {
  if (names.length === 0) return []
  const known = {
    type: 'string',
    enum: [...new Set(names)].map((text) => text.replace(/(\\*),/g, '$1$1\\,')),
  }
  const items = nests ? { anyOf: [known, { type: 'string', pattern: '\\.' }] } : known
  const schema = { type: 'array', items }
  const write = (): Parameter => ({ name, in: 'query', description, style: 'form', explode: false, schema })
  return [
    components.refer('parameters', identifier(resource.name) + identifier(name), write, [resource.name]),
  ]
}

/** What an answer shows of each row. */
export function viewParameters(context: Context, resource: Resource): Reference[] {
  const relations = namesOf(PUBLIC.relations(resource))
  const nests = relations.length > 0
  return [
    ...nameList(context, resource, {
      name: 'fields',
      description: `Only these fields.${nests ? ' `relation.field` picks from an included row.' : ''}`,
      names: [...namesOf(PUBLIC.fields(resource)), ...relations],
      nests,
    }),
    ...nameList(context, resource, {
      name: 'include',
      description: `Related rows to add. They nest with dots, ${context.model.limits.includeDepth} deep.`,
      names: relations,
      nests,
    }),
  ]
}

export function listParameters(context: Context, resource: Resource): (Parameter | Reference)[] {
  const { pageRows } = context.model.limits
  const shared = (name: string, description: string, schema: JsonSchema) =>
    context.components.refer('parameters', identifier(name), () => ({
      name,
      in: 'query',
      description,
      schema,
    }))
  const sortable = namesOf(PUBLIC.fields(resource).filter(({ type }) => FIELD_TYPES[type].sortable))
  return [
    shared('q', 'Any text field contains this.', { type: 'string' }),
    ...nameList(context, resource, {
      name: 'sort',
      description: 'The order. A `-` before a field reverses it, and nulls come last.',
      names: sortable.flatMap((name) => [name, `-${name}`]),
      nests: false,
    }),
    ...viewParameters(context, resource),
    shared('limit', 'Rows in a page.', {
      type: 'integer',
      minimum: 0,
      maximum: pageRows,
      default: Math.min(DEFAULT_PAGE_ROWS, pageRows),
    }),
    shared('after', 'The `next` of the page before.', { type: 'string' }),
    shared('offset', 'Rows to skip. `after` is faster on late pages.', { type: 'integer', minimum: 0 }),
    shared('count', 'Adds `total` to the answer.', { type: 'boolean' }),
    ...filterParameters(context, resource),
  ]
}
