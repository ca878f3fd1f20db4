import { hash, timingSafeEqual } from 'node:crypto'
import type { User } from '../../pipeline/types.ts'

const digest = (key: string) => hash('sha256', key, 'buffer')

/** Finds the owner of an API key in constant time: the hashes have equal length, and all are compared. */
export function apiKeyChecker(keys: ReadonlyMap<string, string>): (text: string) => User | undefined {
  const known = [...keys].map(([name, key]) => ({ name, digest: digest(key) }))
  return (text) => {
    if (known.length === 0) return undefined
    const given = digest(text)
    const [found] = known.filter((key) => timingSafeEqual(key.digest, given))
    return found && { id: found.name, roles: [found.name], claims: {} }
  }
}
