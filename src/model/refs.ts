import { createSchema } from '../schema/create.ts'
import { quote } from '../schema/issues.ts'
import { int } from '../schema/leaf-builders.ts'
import type { Schema } from '../schema/tree.ts'
import { validate } from '../schema/validate.ts'
import type { Declaration, DeclaredField } from './declarations.ts'
import type { Draft, ResourceDraft } from './draft.ts'
import { bareSchema, draftField } from './field.ts'
import type { Field } from './model.ts'

type Declarations = ReadonlyMap<string, Declaration>

/** The schema of the key that a `ref` points to, which may be a `ref` in its turn. */
function targetKey(from: DeclaredField, all: Declarations): Schema | undefined {
  const seen = new Set<DeclaredField>()
  let field: DeclaredField | undefined = from
  while (field?.target !== undefined) {
    if (seen.has(field)) {
      return from.place.fault('This ref leads back to itself.', 'Give one of these keys a type.')
    }
    seen.add(field)
    const target: Declaration | undefined =
      field === from ? from.place.find(field.target, all, 'resource') : all.get(field.target)
    if (target && target.key.length !== 1) {
      return from.place.fault(
        `A ref needs a key of one field, which ${quote(field.target)} does not have.`,
        'Give it such a key, or use a plain type here.',
      )
    }
    field = target?.fields.get(target.key[0] ?? '')
  }
  return field && createSchema({ ...bareSchema(field.schema), description: undefined })
}

/** A declared field with its type worked out. */
export function typedField(name: string, declared: DeclaredField, all: Declarations): Draft<Field> {
  if (declared.target === undefined) return draftField(name, declared.schema)
  const field = draftField(name, declared.schema, targetKey(declared, all) ?? int())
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
    const name = fields.get(field.name)?.target
    const target = name === undefined ? undefined : resources.get(name)
    if (target) field.ref = { target, onDelete: 'restrict' }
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
