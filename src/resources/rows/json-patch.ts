// RFC 6902. It is written here because a server must bound what `copy` can make of a small patch, keep big
// integers and treat `__proto__` as a key, and the libraries for it do none of that.

import { HttpError } from '../../controller/http-error.ts'
import { isMap, setKey } from '../../formats/document.ts'
import { fromPointer, isIndex, valueAt } from '../../formats/json/pointer.ts'
import type { Limits } from '../../model/limits.ts'
import { copyData } from '../../schema/values.ts'

const OPERATIONS = ['add', 'remove', 'replace', 'move', 'copy', 'test']

function isEqual(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b
  const keys = Object.keys(a)
  return (
    Array.isArray(a) === Array.isArray(b) &&
    keys.length === Object.keys(b).length &&
    keys.every((key) => isEqual(valueAt(a, [key]), valueAt(b, [key])))
  )
}

const overLimit = (what: string) => new HttpError(413, `This patch ${what}.`, { code: 'limit_exceeded' })

class Patcher {
  /** The document is under a key, so that the empty pointer is no special case. */
  readonly holder: { root: unknown }
  readonly #limits: Limits
  /** What the patch may still write, in about the bytes that it would take as JSON. */
  #budget: number
  #index = 0

  constructor(document: unknown, limits: Limits) {
    this.holder = { root: copyData(document) }
    this.#limits = limits
    this.#budget = limits.bodyBytes
  }

  apply(step: unknown, index: number): void {
    this.#index = index
    if (!isMap(step) || !OPERATIONS.includes(step.op as string)) {
      throw this.#refuse(400, 'op', `Expected one of: ${OPERATIONS.join(', ')}.`)
    }
    const { op, value } = step
    const path = this.#keysOf(step, 'path')
    if (op === 'move' || op === 'copy') {
      const from = this.#keysOf(step, 'from')
      const found = this.#get(from, 'from')
      if (op === 'move' && path.length > from.length && from.every((key, place) => key === path[place])) {
        throw this.#refuse(422, 'path', 'A value cannot be moved into itself.')
      }
      if (op === 'move') this.#remove(from)
      this.#add(path, found, false)
    } else if (op === 'remove') {
      this.#get(path, 'path')
      this.#remove(path)
    } else if (value === undefined) {
      throw this.#refuse(400, 'value', 'This operation needs a value.')
    } else if (op !== 'test') {
      if (op === 'replace') this.#get(path, 'path')
      this.#add(path, value, op === 'replace')
    } else if (!isEqual(valueAt(this.holder, path), value)) {
      throw this.#refuse(409, 'value', 'The row does not have this value there.')
    }
  }

  #refuse(status: 400 | 409 | 422, member: string, detail: string): HttpError {
    const code = status === 409 ? 'test_failed' : 'invalid_patch'
    const pointer = `/${this.#index}/${member}`
    return new HttpError(status, `${pointer}: ${detail}`, { code, errors: [{ pointer, code, detail }] })
  }

  #keysOf(step: Record<string, unknown>, member: 'path' | 'from'): string[] {
    const pointer = step[member]
    const keys = typeof pointer === 'string' ? fromPointer(pointer) : undefined
    if (!keys) throw this.#refuse(400, member, 'Expected a JSON Pointer, such as /title.')
    return ['root', ...keys]
  }

  #get(keys: string[], member: string): unknown {
    const value = valueAt(this.holder, keys)
    if (value === undefined) throw this.#refuse(422, member, 'The row has nothing there.')
    return value
  }

  #remove(keys: string[]): void {
    const parent = valueAt(this.holder, keys.slice(0, -1)) as Record<string, unknown>
    const key = keys.at(-1) as string
    if (Array.isArray(parent)) this.#splice(parent, Number(key), 1)
    else delete parent[key]
  }

  #add(keys: string[], value: unknown, replaces: boolean): void {
    const parent = valueAt(this.holder, keys.slice(0, -1))
    const key = keys.at(-1) as string
    this.#weigh(value, keys.length)
    if (isMap(parent)) setKey(parent, key, copyData(value))
    else if (Array.isArray(parent) && (key === '-' || (isIndex(key) && Number(key) <= parent.length))) {
      this.#splice(parent, key === '-' ? parent.length : Number(key), replaces ? 1 : 0, copyData(value))
    } else throw this.#refuse(422, 'path', 'The row has no such place.')
  }

  #splice(list: unknown[], at: number, removed: number, ...added: unknown[]): void {
    // Shifting the rest of a long list is work too, though far cheaper than copying it.
    if (removed !== added.length) this.#spend((list.length - at) / 256)
    list.splice(at, removed, ...added)
  }

  #weigh(value: unknown, depth: number): void {
    this.#spend(typeof value === 'string' ? value.length + 3 : typeof value === 'object' ? 8 : 2)
    if (typeof value !== 'object' || value === null) return
    if (depth > this.#limits.depth)
      throw overLimit(`nests deeper than ${this.#limits.depth} levels (limits.depth)`)
    if (!Array.isArray(value)) this.#spend(Object.keys(value).join('').length)
    for (const item of Object.values(value)) this.#weigh(item, depth + 1)
  }

  #spend(amount: number): void {
    this.#budget -= amount
    if (this.#budget < 0)
      throw overLimit(`writes more than ${this.#limits.bodyBytes} bytes (limits.bodyBytes)`)
  }
}

/** Gives a changed copy of `document`. */
export function jsonPatch(document: unknown, patch: unknown, limits: Limits): unknown {
  if (!Array.isArray(patch)) {
    throw new HttpError(400, 'A JSON Patch is a list of operations.', { code: 'invalid_patch' })
  }
  if (patch.length > limits.postRows)
    throw overLimit(`has more than ${limits.postRows} operations (limits.postRows)`)
  const patcher = new Patcher(document, limits)
  for (const [index, step] of patch.entries()) patcher.apply(step, index)
  return patcher.holder.root
}
