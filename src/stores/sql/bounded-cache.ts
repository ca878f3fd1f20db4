const ENTRIES = 256
const LONGEST_KEY = 20_000

/** Remembers what was made from a text, whatever texts clients bring about. */
export class BoundedCache<Value> {
  readonly #entries = new Map<string, Value>()

  get size(): number {
    return this.#entries.size
  }

  get(key: string, make: () => Value): Value {
    const known = this.#entries.get(key)
    if (known !== undefined) return known
    const value = make()
    if (key.length > LONGEST_KEY) return value
    // The oldest goes, used or not: making a busy one again costs less than keeping track of every use.
    if (this.#entries.size >= ENTRIES) this.#entries.delete(this.#entries.keys().next().value as string)
    this.#entries.set(key, value)
    return value
  }
}
