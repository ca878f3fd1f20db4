import { quote } from '../../schema/issues.ts'
import { type Draft, type DraftField, freeName, isKeyName } from './draft.ts'

/** The key of a draft. `field` is missing where the rows have none of their own. */
export interface Key {
  readonly name: string
  readonly type: string
  readonly field?: DraftField
  /** The API file must declare the key as generated, or new rows would not get one. */
  readonly generated?: boolean
  readonly note?: string
}

export const MIXED_KEY = /^(?:int|float)\|string$/
export const TEXT_KEY = /^(?:string|uuid|email|url|date|datetime|bigint|decimal.*)$/

function whyNotKey({ type, optional, repeats, distinct }: DraftField): string | undefined {
  if (repeats) return 'some of its values repeat'
  if (type === 'int' || distinct?.size === 0) return undefined
  if (typeof type !== 'string' || !(TEXT_KEY.test(type) || MIXED_KEY.test(type))) return 'of its type'
  const unusable = optional || ['', '.', '..'].some((value) => distinct?.has(value))
  return unusable ? 'some rows have none' : undefined
}

/** The field `id` where it tells the rows apart, and otherwise a new field that numbers them. */
export function findKey({ fields }: Draft): Key {
  const field = fields.find(({ name }) => name === 'id') ?? fields.find(({ name }) => isKeyName(name))
  if (!field) return { name: 'id', type: 'int', note: 'The rows have no id, so they are numbered.' }
  const reason = whyNotKey(field)
  if (!reason) return ownKey(field)
  const name = freeName('rowId', new Set(fields.map((other) => other.name.toLowerCase())))
  const note = `${quote(field.name)} is not the key, because ${reason}. ${name} is.`
  return { name, type: 'int', generated: true, note }
}

function ownKey(field: DraftField): Key {
  const { name } = field
  const isMixed = MIXED_KEY.test(String(field.type))
  const type = field.distinct?.size === 0 ? 'int' : isMixed ? 'string' : String(field.type)
  const key = { name, type, field }
  if (type === 'int' || type === 'bigint' || type === 'uuid') {
    const note = field.optional ? `Rows with no ${name} get a new one.` : undefined
    return { ...key, generated: name !== 'id', note }
  }
  const generated = type === 'string' && name === 'id'
  const notes = [
    isMixed && `${quote(name)} mixes numbers and text, and is now all text.`,
    generated ? 'A new row with no id gets a uuid.' : `A new row must bring its own ${name}.`,
  ]
  return { ...key, generated, note: notes.filter(Boolean).join(' ') }
}
