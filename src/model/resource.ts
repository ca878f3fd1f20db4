import { quote } from '../schema/issues.ts'
import { validate } from '../schema/validate.ts'
import { DEFAULT_KEY, type Declaration, TIMESTAMPS } from './declarations.ts'
import type { ResourceDefinition } from './definition.ts'
import { type Draft, draftResource, type ResourceDraft } from './draft.ts'
import type { Field, Source } from './model.ts'
import type { Place } from './place.ts'
import { typedField } from './refs.ts'

type Names = string | readonly string[] | undefined

function fieldsNamed(resource: ResourceDraft, names: Names, place: Place): [Draft<Field>, Place][] {
  const found = new Map<Draft<Field>, Place>()
  for (const [name, at] of place.each(names)) {
    const field = at.find(name, resource.fieldsByName, 'field')
    if (field && found.has(field)) at.fault(`${quote(name)} is listed twice.`, 'Remove one.')
    else if (field) found.set(field, at)
  }
  return [...found]
}

function groupsNamed(resource: ResourceDraft, groups: ResourceDefinition['unique'], place: Place): Field[][] {
  return place.each<Names>(groups).map(([names, at]) =>
    fieldsNamed(resource, names, at).map(([field, where]) => {
      if (field.storage === 'json') {
        where.fault(
          `${quote(field.name)} holds JSON, which has no index.`,
          'Name fields that hold one value.',
        )
      }
      return field
    }),
  )
}

const counts = (field: Field) => field.type === 'int' || field.type === 'bigint'

function setKey(resource: ResourceDraft, { definition, fields, impliesKey, key, place }: Declaration): void {
  resource.key = fieldsNamed(resource, definition.key ?? key, place.at('key')).map(([field]) => field)
  for (const field of resource.key) {
    const at = fields.get(field.name)?.place
    if (field.storage === 'json')
      at?.fault('A key cannot hold JSON.', 'Use a type such as int, string or uuid.')
    else if (field.nullable) at?.fault('A key cannot be null.', 'Remove the ? from its type.')
  }
  const [only, ...others] = resource.key
  if (only?.name !== DEFAULT_KEY || others.length > 0 || fields.get(DEFAULT_KEY)?.target !== undefined) return
  if (only.type === 'uuid') only.generated = 'uuid'
  else if (counts(only) && (impliesKey || definition.key === undefined)) only.generated = 'counter'
}

function setGenerated(resource: ResourceDraft, { definition, place }: Declaration, migrate: boolean): void {
  for (const [field, at] of fieldsNamed(resource, definition.generated, place.at('generated'))) {
    const isKey = resource.key.includes(field)
    // A file from `init --from` always states `key`, and there the column's own default must fill in the id.
    const isTextId = isKey && field.type === 'string' && definition.key === undefined && migrate
    if (isTextId || (field.type === 'uuid' && (isKey || migrate))) field.generated = 'uuid'
    else field.generated = counts(field) && isKey && resource.key.length === 1 ? 'counter' : 'database'
    if (isTextId && !validate(field.schema, crypto.randomUUID()).ok) {
      at.fault('A generated id is a uuid, which this type does not take.', 'Make it a plain string.')
    }
  }
}

function setTimestamps(resource: ResourceDraft, { definition, fields }: Declaration): void {
  for (const [name, timestamp] of definition.timestamps ? Object.entries(TIMESTAMPS) : []) {
    const field = resource.fieldsByName.get(name)
    const at = fields.get(name)?.place
    if (field?.type === 'datetime') Object.assign(field, { timestamp, readOnly: true })
    else at?.fault(`With timestamps, ${name} is a datetime.`, 'Remove this field, or rename it.')
  }
}

function setVisibility(resource: ResourceDraft, { definition, place }: Declaration): void {
  for (const [field, at] of fieldsNamed(resource, definition.hidden, place.at('hidden'))) {
    field.hidden = true
    if (resource.key.includes(field)) {
      at.fault('A key cannot be hidden.', 'It is part of the URL of each row.')
    }
  }
  const { readOnly } = definition
  resource.readOnly = readOnly === true || resource.key.length === 0 || definition.source !== undefined
  if (typeof readOnly === 'boolean') return
  for (const [field] of fieldsNamed(resource, readOnly, place.at('readOnly'))) field.readOnly = true
}

function setColumns(resource: ResourceDraft, { definition, place }: Declaration): void {
  for (const [name, column, at] of place.at('columns').entries(definition.columns)) {
    const field = at.key.find(name, resource.fieldsByName, 'field')
    if (field) field.column = column
  }
  const taken = new Set(resource.fields.map((field) => field.column))
  for (const [name, before, at] of place.at('renamed').entries(definition.renamed)) {
    if (Object.hasOwn(definition.links ?? {}, name)) continue
    const field = at.key.find(name, resource.fieldsByName, 'field')
    if (!field || field.column === before) continue
    if (taken.has(before)) {
      at.fault(`${quote(before)} is still in use.`, 'Finish this rename, then use the name again.')
    }
    field.renamedFrom = before
    taken.add(before)
  }
}

function sourceOf({ definition: { source }, place }: Declaration): Source | undefined {
  if (source === undefined) return undefined
  const { url, headers = {}, rows = '' } = typeof source === 'string' ? { url: source } : source
  if (URL.canParse(url) && !/^https?:/i.test(url)) {
    place.at('source').fault('A source is read over HTTP.', 'Start its URL with https:// or http://.')
  }
  return { url, headers, rows }
}

/** Builds a resource from its own declaration. Relations and access rules are added later. */
export function buildResource(
  name: string,
  declaration: Declaration,
  { declarations, migrate }: { declarations: ReadonlyMap<string, Declaration>; migrate: boolean },
): ResourceDraft {
  const { definition, place } = declaration
  const fields = [...declaration.fields].map(([name, field]) => typedField(name, field, declarations))
  if (fields.length === 0) {
    place.at('fields').fault('A resource needs a field.', 'Add one, such as name: string.')
  }
  const resource = draftResource(name, 'resource', fields)
  resource.description = definition.description
  resource.table = definition.table ?? name
  resource.source = sourceOf(declaration)
  setKey(resource, declaration)
  setGenerated(resource, declaration, migrate)
  setTimestamps(resource, declaration)
  setVisibility(resource, declaration)
  setColumns(resource, declaration)
  resource.unique = groupsNamed(resource, definition.unique, place.at('unique'))
  resource.index = groupsNamed(resource, definition.index, place.at('index'))
  return resource
}
