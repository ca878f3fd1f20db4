import { quote } from '../../schema/issues.ts'
import { type Draft, type DraftField, freeName, isKeyName } from './draft.ts'

/** The key of a draft. `field` is missing where the rows have none of their own. */
export interface Key {
  readonly name: string
  readonly type: string
  readonly field?: DraftField
  readonly note?: string
}

export const MIXED_KEY = /^(?:int|float)\|string$/
export const TEXT_KEY = /^(?:string|uuid|email|url|date|datetime|bigint|decimal.*)$/

function objection({ type, optional, repeats, distinct }: DraftField): string | undefined {
  if (repeats) return 'some of its values repeat'
  if (type === 'int' || distinct?.size === 0) return undefined
  if (typeof type !== 'string' || !(TEXT_KEY.test(type) || MIXED_KEY.test(type))) return 'of its type'
  const unusable = optional || ['', '.', '..'].some((value) => distinct?.has(value))
  return unusable ? 'some rows have none' : undefined
}

/** The field `id` where it tells the rows apart, and otherwise a new one that counts them. */
export function findKey({ fields }: Draft): Key {
  const field = fields.find(({ name }) => name === 'id') ?? fields.find(({ name }) => isKeyName(name))
  if (!field) return { name: 'id', type: 'int', note: 'The rows have no id, so they are numbered.' }
  const { name } = field
  const reason = objection(field)
  if (reason) {
    const added = freeName('rowId', new Set(fields.map((other) => other.name.toLowerCase())))
    return {
      name: added,
      type: 'int',
      note: `${quote(name)} is not the key, because ${reason}. ${added} is.`,
    }
  }
  if (field.type === 'int' || field.distinct?.size === 0) {
    return {
      name,
      type: 'int',
      field,
      note: field.optional ? `Rows with no ${name} get a new one.` : undefined,
    }
  }
  const type = String(field.type)
  if (MIXED_KEY.test(type)) {
    return {
      name,
      type: 'string',
      field,
      note: `${quote(name)} mixes numbers and text, and is now all text.`,
    }
  }
  const note = type === 'uuid' || type === 'bigint' ? undefined : `A new row must bring its own ${name}.`
  return { name, type, field, note }
}
