import type { Awaitable } from '../../controller/awaitable.ts'
import { writeJson } from '../../formats/json/write.ts'
import type { Field, Resource } from '../../model/model.ts'
import type { Condition, Query, Row } from '../../query/query.ts'
import { fieldOf, isLeftOut, keyConditions, valueIn } from '../../query/rows.ts'
import { canonical, exactInteger, fitsRange, INT64, storedJson } from '../../query/values.ts'
import { type Blame, refusal, transactionEnded } from '../refusals.ts'
import type { Transaction } from '../store.ts'
import { copyOf, MemoryReader } from './reader.ts'
import { identity, type MemoryTable } from './table.ts'

/** Refuses what the column of a database would. */
function storable(field: Field, value: unknown, blame: Blame): unknown {
  if ((value === null || value === undefined) && (field.nullable || field.storage === 'json')) return null
  if (field.storage === 'json') return storedJson(writeJson(value))
  const stored = canonical(field, value)
  const isInteger = field.storage === 'integer' || field.storage === 'bigint'
  if (stored !== undefined && (!isInteger || fitsRange(stored, INT64))) return stored
  throw refusal('invalid', { ...blame, fields: [field] })
}

function newValue(table: MemoryTable, field: Field, row: Row): unknown {
  if (field.generated !== 'counter' || !isLeftOut(row, field)) return valueIn(row, field)
  return exactInteger(table.counter + 1n)
}

/** Writes in place, and keeps what it takes to undo that. */
export class MemoryTransaction extends MemoryReader implements Transaction {
  readonly #undo: { table: MemoryTable; id: string; row: Row | undefined }[] = []
  #ended = false

  selectForUpdate(resource: Resource, query: Query): Awaitable<Row[]> {
    return this.select(resource, query)
  }

  insert(resource: Resource, rows: Row[]): Row[] {
    return this.#add(resource, rows).map((row) => copyOf(resource, row))
  }

  bulkInsert(resource: Resource, rows: Row[]): void {
    this.#add(resource, rows)
  }

  update(resource: Resource, key: Row, changes: Row): Row | undefined {
    const [old] = this.matching(resource, keyConditions(resource, key))
    if (!old) return undefined
    const row = { ...old }
    for (const [name, value] of Object.entries(changes)) {
      if (value !== undefined) row[name] = storable(fieldOf(resource, name), value, { resource })
    }
    const table = this.table(resource)
    const id = identity(resource.key, old)
    this.#atomically(() => {
      this.#put(table, id, undefined)
      this.#putNew(table, row, { resource })
      this.#checkRefs(resource, row, { resource })
      this.#checkUnused(resource, [old], (field) => old[field.name] !== row[field.name])
    })
    return copyOf(resource, row)
  }

  delete(resource: Resource, where: Condition[]): number {
    const rows = this.matching(resource, where)
    this.#atomically(() => {
      // A list that grows while it is walked, since a chain of rows can be deeper than the stack.
      const removals = [{ resource, rows }]
      for (const removal of removals) removals.push(...this.#remove(removal.resource, removal.rows))
      for (const removal of removals) this.#checkUnused(removal.resource, removal.rows)
    })
    return rows.length
  }

  async savepoint<Result>(run: () => Awaitable<Result>): Promise<Result> {
    if (this.#ended) throw transactionEnded()
    const mark = this.#undo.length
    try {
      return await run()
    } catch (error) {
      this.#undoTo(mark)
      throw error
    }
  }

  end(outcome: 'commit' | 'rollback'): void {
    if (outcome === 'rollback') this.#undoTo(0)
    this.#undo.length = 0
    this.#ended = true
    for (const table of this.tables.values()) table.commit()
  }

  protected override table(resource: Resource): MemoryTable {
    if (this.#ended) throw transactionEnded()
    return super.table(resource)
  }

  protected visible({ rows }: MemoryTable, id?: string): Row[] {
    return id === undefined ? [...rows.values()] : [rows.get(id)].filter((row) => row !== undefined)
  }

  #add(resource: Resource, rows: Row[]): Row[] {
    const table = this.table(resource)
    return this.#atomically(() => {
      const added = rows.map((given, index) => {
        const blame = { resource, row: index }
        const row = Object.fromEntries(
          resource.fields.map((field) => [field.name, storable(field, newValue(table, field, given), blame)]),
        )
        this.#putNew(table, row, blame)
        return row
      })
      for (const [index, row] of added.entries()) this.#checkRefs(resource, row, { resource, row: index })
      return added
    })
  }

  #putNew(table: MemoryTable, row: Row, blame: Blame): void {
    const { key, fields } = table.resource
    const id = key.length > 0 ? identity(key, row) : crypto.randomUUID()
    const clash = table.clash(id, row)
    if (clash) throw refusal('duplicate', { ...blame, fields: clash })
    this.#put(table, id, row)
    for (const { name, generated } of fields) {
      const count = generated === 'counter' ? BigInt(row[name] as number | string) : 0n
      if (count > table.counter) table.counter = count
    }
  }

  #checkRefs({ fields }: Resource, row: Row, blame: Blame): void {
    const dangling = fields.find((field) => {
      const { ref } = field
      if (!ref || row[field.name] === null) return false
      return this.tables.get(ref.target)?.has(ref.field, identity([field], row)) === false
    })
    if (dangling) throw refusal('missing_ref', { ...blame, fields: [dangling] })
  }

  /** For each `ref` to one of the `affected` fields of `resource`, the rows that point to one of `rows`. */
  *#referrers(resource: Resource, rows: Row[], affected = (_: Field) => true) {
    for (const table of this.tables.values()) {
      for (const field of table.resource.fields) {
        const { ref } = field
        if (ref?.target !== resource || !affected(ref.field)) continue
        const values = rows.map((row) => row[ref.field.name])
        const found = this.matching(table.resource, [{ field: field.name, op: 'in', value: values }])
        if (found.length > 0) yield { table, field, found }
      }
    }
  }

  #checkUnused(resource: Resource, rows: Row[], affected?: (field: Field) => boolean): void {
    if (!this.#referrers(resource, rows, affected).next().done) throw refusal('in_use', { resource })
  }

  /** Removes rows, and gives those that a cascade must delete too. */
  #remove(resource: Resource, rows: Row[]): { resource: Resource; rows: Row[] }[] {
    for (const row of rows) this.#put(this.table(resource), identity(resource.key, row), undefined)
    const cascades = []
    for (const { table, field, found } of this.#referrers(resource, rows)) {
      if (field.ref?.onDelete === 'cascade') cascades.push({ resource: table.resource, rows: found })
      if (field.ref?.onDelete !== 'setNull') continue
      for (const row of found) {
        this.#put(table, identity(table.resource.key, row), { ...row, [field.name]: null })
      }
    }
    return cascades
  }

  #put(table: MemoryTable, id: string, row: Row | undefined): void {
    this.#undo.push({ table, id, row: table.put(id, row) })
  }

  #atomically<Result>(write: () => Result): Result {
    const mark = this.#undo.length
    try {
      return write()
    } catch (error) {
      this.#undoTo(mark)
      throw error
    }
  }

  #undoTo(mark: number): void {
    for (const { table, id, row } of this.#undo.splice(mark).reverse()) table.put(id, row)
  }
}
