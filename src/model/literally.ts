import { isMap } from '../schema/values.ts'

/** A definition in which `${` stands for itself, for text that comes from a database or from data. */
export function literally<Value>(value: Value): Value {
  if (typeof value === 'string') return value.replaceAll('${', () => '$${') as Value
  if (Array.isArray(value)) return value.map(literally) as Value
  if (!isMap(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, literally(item)])) as Value
}

/** The key in `fields` for a name, in quotes where the shorthand would read a meaning into it. */
export function literalKey(name: string): string {
  return /^["\s]|^prototype<|^$|(?:[?\s]|\[\]\+?)$/.test(name) ? `"${name}"` : name
}
