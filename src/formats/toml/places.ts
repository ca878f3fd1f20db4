import type { Place } from '../document.ts'
import { duplicateKey } from '../error.ts'
import { smolToml } from '../library.ts'
import { Tokens } from './tokens.ts'

type Places = Map<string, Place>

interface Key {
  readonly name: string
  readonly start: number
}

const ENDS_VALUE = new Set(['', ',', ']', '}', '\n', '\r'])
const SEPARATORS = new Set([',', '\n', '\r'])

/**
 * Finds positions, which the parser does not give. It scans text that the parser has accepted, or the part
 * before an error.
 */
class PlaceFinder {
  readonly #tokens: Tokens
  readonly #arrays = new Set<Places>()
  /** Tables that no header of their own has opened yet. */
  readonly #implied = new Set<Places>()

  constructor(text: string) {
    this.#tokens = new Tokens(text)
  }

  document(): Place {
    const root: Places = new Map()
    const start = this.#hasMore('') ? this.#tokens.start : 0
    let table = root
    while (this.#hasMore('')) {
      if (this.#tokens.token === '[') table = this.#header(root)
      else this.#pair(table)
    }
    return { start, children: root }
  }

  #hasMore(closer: string): boolean {
    while (SEPARATORS.has(this.#tokens.token)) this.#tokens.next()
    return this.#tokens.token !== closer && this.#tokens.token !== ''
  }

  #skip(token: string): boolean {
    const isThere = this.#tokens.token === token
    if (isThere) this.#tokens.next()
    return isThere
  }

  #key(): Key {
    const { text, token, start, end } = this.#tokens
    this.#tokens.next()
    if (token !== '"' && token !== "'") return { name: token, start }
    const written = text.slice(start, end)
    return {
      name: written.includes('\\') ? String(smolToml().parse(`a=${written}`).a) : written.slice(1, -1),
      start,
    }
  }

  /** Reads a dotted key. Gives its last part, and the table that this belongs to. */
  #dottedKey(from: Places): [Places, Key] {
    let table = from
    let key = this.#key()
    for (; this.#skip('.'); key = this.#key()) {
      const inner = table.get(key.name)?.children ?? this.#open(table, key, this.#implied)
      table = this.#arrays.has(inner) ? (inner.get(String(inner.size - 1))?.children ?? inner) : inner
    }
    return [table, key]
  }

  #add(table: Places, { name, start: key }: Key, place: Place): void {
    const first = table.get(name)?.key
    if (first !== undefined) throw duplicateKey({ text: this.#tokens.text, offset: key }, name, first)
    table.set(name, { start: place.start, key, children: place.children })
  }

  #open(table: Places, key: Key, kind?: Set<Places>): Places {
    const children: Places = new Map()
    this.#add(table, key, { start: key.start, children })
    kind?.add(children)
    return children
  }

  #header(root: Places): Places {
    this.#skip('[')
    const isArray = this.#skip('[')
    const [table, key] = this.#dottedKey(root)
    while (this.#skip(']'));
    const known = table.get(key.name)?.children
    if (isArray) {
      const array = known && this.#arrays.has(known) ? known : this.#open(table, key, this.#arrays)
      return this.#open(array, { name: String(array.size), start: key.start })
    }
    if (!known || !this.#implied.delete(known)) return this.#open(table, key)
    table.set(key.name, { start: key.start, key: key.start, children: known })
    return known
  }

  #pair(from: Places): void {
    const [table, key] = this.#dottedKey(from)
    this.#skip('=')
    this.#add(table, key, this.#value())
  }

  #value(): Place {
    const { token, start } = this.#tokens
    this.#tokens.next()
    if (token !== '[' && token !== '{') {
      while (!ENDS_VALUE.has(this.#tokens.token)) this.#tokens.next()
      return { start }
    }
    const children: Places = new Map()
    while (this.#hasMore(token === '[' ? ']' : '}')) {
      if (token === '[') children.set(String(children.size), this.#value())
      else this.#pair(children)
    }
    this.#tokens.next()
    return { start, children }
  }
}

/** Where each value of a TOML text is written. Refuses a duplicate key. */
export function tomlPlaces(text: string): Place {
  return new PlaceFinder(text).document()
}
