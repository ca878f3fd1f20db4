import { DEFAULT_LIMITS, type Document, type ReadOptions } from '../document.ts'
import { jsoncParser } from '../library.ts'
import { type JsonOptions, jsonPlaces, parseJson } from './parse.ts'
import { prescan } from './prescan.ts'

/** Returns undefined for invalid JSON. The slower parser then finds the position and the cause. */
function tryNative(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

function countKeys(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 0
  const children = Array.isArray(value) ? value : Object.values(value)
  let count = children === value ? 0 : children.length
  for (const child of children) count += countKeys(child)
  return count
}

/** Strict JSON, as in a request body. Large integers become bigints; of a repeated key, the last counts. */
export function readJson(text: string, options: ReadOptions = {}): unknown {
  const { plain, size } = prescan(text, options.maxDepth ?? DEFAULT_LIMITS.maxDepth)
  options.budget?.spend(size, { text, offset: 0 })
  const data = plain ? tryNative(text) : undefined
  return data === undefined ? parseJson(text, false, options) : data
}

/** JSON as people write it in files: comments and trailing commas are fine, a duplicate key is not. */
export function readJsonDocument(text: string, options: JsonOptions = {}): Document {
  const { plain, keys } = prescan(text, options.maxDepth ?? DEFAULT_LIMITS.maxDepth)
  const native = plain ? tryNative(text) : undefined
  const data = native !== undefined && countKeys(native) === keys ? native : parseJson(text, true, options)
  const isEmpty = data === null && jsoncParser().stripComments(text).trim() === ''
  return { data, isEmpty, places: () => jsonPlaces(text) }
}
