import { hash, timingSafeEqual } from 'node:crypto'
import type { User } from '../types.ts'

const digest = (key: string) => hash('sha256', key, 'buffer')

/** Finds whose API key a text is. Hashes make all of equal length, and every one is compared. */
export function apiKeyChecker(keys: ReadonlyMap<string, string>): (text: string) => User | undefined {
  const known = [...keys].map(([name, key]) => ({ name, digest: digest(key) }))
  return (text) => {
    if (known.length === 0) return undefined
    const given = digest(text)
    const [found] = known.filter((key) => timingSafeEqual(key.digest, given))
    return found && { id: found.name, roles: [found.name], claims: {} }
  }
}
