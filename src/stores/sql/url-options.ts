import { readFileSync } from 'node:fs'
import { DatabaseSetupError } from '../store-error.ts'

/** Removes an option, which has any of these names, and gives its value. */
export function takeOption(url: URL, ...names: string[]): string | undefined {
  const value = names.map((name) => url.searchParams.get(name)).find((found) => found !== null)
  for (const name of names) url.searchParams.delete(name)
  return value
}

export function takeCount(url: URL, name: string, fallback: number): number {
  const text = takeOption(url, name)
  if (text === undefined) return fallback
  if (/^[1-9]\d{0,3}$/.test(text)) return Number(text)
  throw new DatabaseSetupError(`The option ${name} of the database URL must be a number from 1 to 9999.`)
}

export function takeFile(url: URL, ...names: string[]): Buffer | undefined {
  const path = takeOption(url, ...names)
  try {
    return path === undefined || path === 'system' ? undefined : readFileSync(path)
  } catch (cause) {
    throw new DatabaseSetupError(`Cannot read ${path}, which the database URL names as ${names[0]}.`, {
      cause,
    })
  }
}
