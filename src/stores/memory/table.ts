import type { Field, Resource } from '../../model/model.ts'
import type { Row } from '../../query/query.ts'

/** Text that is the same for two rows exactly where they agree in `fields`. */
export const identity = (fields: readonly Field[], row: Row) =>
  JSON.stringify(fields.map(({ name }) => row[name]))

/** The rows of one resource. A stored row is replaced, never changed. */
export class MemoryTable {
  readonly resource: Resource
  /** As the open transaction sees them, by the identity of their key. */
  readonly rows = new Map<string, Row>()
  /** The highest number that a counter has given or met. It never goes back. */
  counter = 0n
  /** What is committed of each row that the open transaction has written. */
  readonly #before = new Map<string, Row | undefined>()
  readonly #uniques: { fields: readonly Field[]; taken: Set<string> }[]

  constructor(resource: Resource) {
    this.resource = resource
    this.#uniques = resource.unique.map((fields) => ({ fields, taken: new Set() }))
  }

  committedRow(id: string): Row | undefined {
    return this.#before.has(id) ? this.#before.get(id) : this.rows.get(id)
  }

  committedRows(): Row[] {
    if (this.#before.size === 0) return [...this.rows.values()]
    const untouched = [...this.rows].filter(([id]) => !this.#before.has(id)).map(([, row]) => row)
    return untouched.concat([...this.#before.values()].filter((row) => row !== undefined))
  }

  /** Whether a row has this identity in `field`, which is the key or unique. */
  has(field: Field, id: string): boolean {
    const unique = this.#uniques.find(({ fields }) => fields.length === 1 && fields[0] === field)
    return (unique?.taken ?? this.rows).has(id)
  }

  /** The key or unique group in which `row` repeats a stored row. */
  clash(id: string, row: Row): readonly Field[] | undefined {
    if (this.rows.has(id)) return this.resource.key
    return this.#uniques.find(({ fields, taken }) => taken.has(identity(fields, row)))?.fields
  }

  /** Stores a row, or removes it, and gives the one that was there. */
  put(id: string, row: Row | undefined): Row | undefined {
    const old = this.rows.get(id)
    if (!this.#before.has(id)) this.#before.set(id, old)
    for (const { fields, taken } of this.#uniques) {
      if (old) taken.delete(identity(fields, old))
      if (row && fields.every(({ name }) => row[name] !== null)) taken.add(identity(fields, row))
    }
    if (row) this.rows.set(id, row)
    else this.rows.delete(id)
    return old
  }

  commit(): void {
    this.#before.clear()
  }
}
