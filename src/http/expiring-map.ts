/**
 * A map whose entries expire, and that evicts the oldest once it is full. It keeps two
 * generations and drops the older whole, since deleting from the front of a large `Map` makes it slow to walk.
 */
export class ExpiringMap<Entry extends { readonly expiresAt: number }> {
  readonly #generationSize: number
  #newer = new Map<string, Entry>()
  #older = new Map<string, Entry>()

  constructor(maxSize: number) {
    this.#generationSize = maxSize / 2
  }

  get(key: string, now: number): Entry | undefined {
    const entry = this.#newer.get(key) ?? this.#older.get(key)
    return entry && entry.expiresAt > now ? entry : undefined
  }

  set(key: string, entry: Entry): void {
    if (this.#newer.size >= this.#generationSize) {
      this.#older = this.#newer
      this.#newer = new Map()
    }
    this.#newer.set(key, entry)
  }
}
