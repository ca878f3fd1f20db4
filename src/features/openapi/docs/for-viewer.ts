import type { JsonSchema } from '../../../exporters/json-schema/keywords.ts'
import { isMap } from '../../../formats/document.ts'
import { PROBLEM } from '../../../http/media-types.ts'
import { sentences } from '../../../pipeline/errors.ts'
import {
  METHODS,
  type OpenApiDocument,
  type OperationObject,
  OTHER_METHODS,
  type Parameter,
  type PathItem,
  type Reference,
} from '../../../pipeline/openapi.ts'
import { GENERATED } from '../schemas/bodies.ts'
import { WHOLE_ROW } from '../schemas/rows.ts'

const MORE_FILTERS: Parameter = {
  name: 'filters',
  in: 'query',
  description:
    'Any other filters, such as `{ "price[gte]": 10, "author.name": "Ada" }`. The operators are `eq ne lt lte gt gte in nin null contains starts ends has`.',
  style: 'form',
  explode: true,
  schema: { type: 'object', additionalProperties: true, examples: [{}] },
}

const optionsOf = (schema: JsonSchema) => (schema.anyOf ?? [schema]) as JsonSchema[]
const nameOf = ({ $ref }: Reference) => $ref.slice($ref.lastIndexOf('/') + 1)

/** The viewer would fill a filter with made-up operators, and show a list of names as a tall box. */
function asFormFields({ components }: OpenApiDocument, given: Parameter | Reference): Parameter[] {
  const parameter = '$ref' in given ? (components.parameters[nameOf(given)] as Parameter) : given
  const { style, explode, schema, ...plain } = parameter
  if (style === 'form') {
    const names = optionsOf(schema.items as JsonSchema)[0]?.enum as string[]
    const choices = `Any of \`${names.filter((name) => !name.startsWith('-')).join(', ')}\`.`
    return [{ ...plain, description: sentences(plain.description, choices), schema: { type: 'string' } }]
  }
  if (style !== 'deepObject') return [parameter]
  const [value = {}] = optionsOf(components.schemas[nameOf(schema as Reference)] as JsonSchema)
  const isLeftToMore = value.type === 'object' || plain.name.includes('.')
  return isLeftToMore ? [] : [{ ...plain, schema: optionsOf(value)[0] as JsonSchema }]
}

/** The key of the row comes first. */
function withFormFields(document: OpenApiDocument, item: PathItem, operation: OperationObject): void {
  const all = [...(item.parameters ?? []), ...(operation.parameters ?? [])]
  const fields = all.flatMap((parameter) => asFormFields(document, parameter))
  const has = (wanted: string) => fields.some(({ name }) => name === wanted)
  const more = has('filters') ? { ...MORE_FILTERS, name: 'more filters' } : MORE_FILTERS
  operation.parameters = has('q') ? [...fields, more] : fields
}

/** Leaves out what would make the viewer's example of a body a strange one. */
function tidy(schema: unknown): void {
  if (typeof schema !== 'object' || schema === null) return
  for (const inner of Object.values(schema)) tidy(inner)
  if (!isMap(schema)) return
  if (schema[GENERATED] === true) schema.readOnly = true
  if (typeof schema.format === 'string') delete schema.pattern
  if (schema.minimum === Number.MIN_SAFE_INTEGER) delete schema.minimum
  if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum
}

/** The viewer unfolds every reference, so with its relations one row would bring in all the others. */
function dropRelations(schemas: Record<string, JsonSchema>): void {
  const isRow = ({ $ref }: JsonSchema) => typeof $ref === 'string' && schemas[nameOf({ $ref })]?.[WHOLE_ROW]
  const fields = Object.values(schemas).flatMap(({ properties }) => Object.values(properties ?? {}))
  for (const field of fields as JsonSchema[]) {
    if (field.anyOf) field.anyOf = optionsOf(field).filter((option) => !isRow(option))
  }
  for (const [name, schema] of Object.entries(schemas)) {
    if (schema[WHOLE_ROW]) schemas[name] = { $ref: schema[WHOLE_ROW] }
  }
}

/** The viewer has no form for these, so they are named under the resource. */
function verbsOf(item: PathItem): string {
  const verbs = Object.entries(item[OTHER_METHODS] ?? {})
  const notes = verbs.flatMap(([method, { description }]) => (description ? `${method}: ${description}` : []))
  return sentences(`${verbs.map(([method]) => method).join(', ')}.`, ...notes)
}

/** Changes a document into one that Swagger UI makes short forms of, and stays quick with. */
export function forViewer(document: OpenApiDocument): OpenApiDocument {
  const { paths, tags, components } = document
  for (const [path, item] of Object.entries(paths)) {
    for (const operation of METHODS.flatMap((method) => item[method] ?? []))
      withFormFields(document, item, operation)
    delete item.parameters
    const tag = item[OTHER_METHODS] && tags.find(({ name }) => name === item.get?.tags[0])
    if (tag) tag.description += ` \`${path}\` also takes ${verbsOf(item)}`
  }
  dropRelations(components.schemas)
  // The shape of a problem is shown once for each operation, under `default`.
  for (const [name, answer] of Object.entries(components.responses)) {
    if (answer.content?.[PROBLEM] && name !== 'Problem')
      components.responses[name] = { description: answer.description }
  }
  tidy(components.schemas)
  return { ...document, components: { ...components, parameters: {} } }
}
