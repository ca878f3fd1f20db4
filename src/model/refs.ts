import { createSchema } from '../schema/create.ts'
import { quote } from '../schema/issues.ts'
import { int } from '../schema/leaf-builders.ts'
import type { Schema } from '../schema/tree.ts'
import { validate } from '../schema/validate.ts'
import type { Declaration, DeclaredField } from './declarations.ts'
import type { Draft, ResourceDraft } from './draft.ts'
import { bareSchema, draftField } from './field.ts'
import type { Field, Ref } from './model.ts'
import { Place } from './place.ts'

type Declarations = ReadonlyMap<string, Declaration>

/** Splits `resource.field`. Names may hold dots, so the longest name of a resource wins. */
function splitTarget(text: string, resources: ReadonlyMap<string, unknown>): [string, string?] {
  if (resources.has(text)) return [text]
  const names = [...resources.keys()].filter((name) => text.startsWith(`${name}.`))
  const [name] = names.sort((a, b) => b.length - a.length)
  return name === undefined ? [text] : [name, text.slice(name.length + 1)]
}

/** The field that a `ref` points to. Faults are reported at `place`. */
function targetField(text: string, all: Declarations, place: Place): DeclaredField | undefined {
  const [resource, name] = splitTarget(text, all)
  const target = place.find(resource, all, 'resource')
  if (!target) return undefined
  if (name !== undefined) return place.find(name, target.fields, `field of ${quote(resource)} named`)
  if (target.key.length === 1) return target.fields.get(target.key[0] ?? '')
  return place.fault(
    `A ref needs a key of one field, which ${quote(resource)} does not have.`,
    `Give it such a key, name a unique field as in ref(${resource}.code), or use a plain type here.`,
  )
}

/** The schema of the field that a `ref` points to, which may itself be a `ref`. */
function targetSchema(from: DeclaredField, all: Declarations): Schema | undefined {
  const seen = new Set<DeclaredField>()
  let field: DeclaredField | undefined = from
  while (field?.target !== undefined) {
    if (seen.has(field)) {
      return from.place.fault('This ref leads back to itself.', 'Give one of these keys a type.')
    }
    seen.add(field)
    // The other refs in the chain report their own faults.
    field = targetField(field.target, all, field === from ? from.place : new Place())
  }
  return field && createSchema({ ...bareSchema(field.schema), description: undefined })
}

function checkTarget({ target, field }: Ref, place: Place): void {
  const name = quote(`${target.name}.${field.name}`)
  if (![target.key, ...target.unique].some((group) => group.length === 1 && group[0] === field)) {
    place.fault(`${name} is not unique, so it cannot identify a row.`, 'List it under unique, on its own.')
  } else if (field.hidden && !target.key.includes(field)) {
    place.fault(`${name} is hidden, and a ref would reveal its values.`, 'Use a plain type here.')
  }
}

/** A declared field with its type worked out. */
export function typedField(name: string, declared: DeclaredField, all: Declarations): Draft<Field> {
  if (declared.target === undefined) return draftField(name, declared.schema)
  const field = draftField(name, declared.schema, targetSchema(declared, all) ?? int())
  const result = field.default && validate(field.schema, field.default.value)
  if (result?.ok) field.default = { value: result.value }
  else if (result) {
    declared.place.fault(`The default does not fit. ${result.issues[0]?.message}`, 'Write a key.')
  }
  return field
}

/** Points each `ref` of a resource to its target, once all resources exist. */
export function connectRefs(
  resource: ResourceDraft,
  { definition, fields, place }: Declaration,
  resources: ReadonlyMap<string, ResourceDraft>,
): void {
  for (const field of resource.fields) {
    const declared = fields.get(field.name)
    if (declared?.target === undefined) continue
    const [targetName, fieldName] = splitTarget(declared.target, resources)
    const target = resources.get(targetName)
    const remote = fieldName === undefined ? target?.key[0] : target?.fieldsByName.get(fieldName)
    if (!target || !remote) continue
    field.ref = { target, field: remote, onDelete: 'restrict' }
    if (fieldName !== undefined) checkTarget(field.ref, declared.place)
  }
  for (const [name, onDelete, at] of place.at('onDelete').entries(definition.onDelete)) {
    const field = at.key.find(name, resource.fieldsByName, 'field')
    if (field?.ref) field.ref = { ...field.ref, onDelete }
    if (field && fields.get(name)?.target === undefined) {
      at.key.fault(`${quote(name)} is not a ref.`, 'Give it the type ref(resource), or remove this line.')
    } else if (field && onDelete === 'setNull' && !field.nullable) {
      at.fault(`${quote(name)} cannot be null.`, 'Put ? before its type, or choose cascade or restrict.')
    }
  }
}
