import type { Resource } from '../../model/model.ts'

const MEMBERS = ['data', 'next', 'total']

/** Whether a map with these keys is a list as Kairos gives it. A row may have a field `data` too. */
export function isEnvelope({ fieldsByName }: Resource, keys: readonly string[]): boolean {
  return (
    keys.includes('data') &&
    keys.every((key) => MEMBERS.includes(key)) &&
    keys.some((key) => !fieldsByName.has(key))
  )
}
