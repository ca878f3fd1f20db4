import { setKey } from '../formats/document.ts'
import type { Position } from '../formats/position.ts'
import type { Field, Ref, Resource } from '../model/model.ts'
import type { Row } from '../query/query.ts'
import { getOwn } from '../schema/values.ts'
import type { Transaction } from '../stores/store.ts'
import type { FaultLog } from './fault-log.ts'
import type { Entry, ImportContext } from './import-context.ts'
import { absentKeys, displayValue, pick } from './lookups.ts'
import type { SourceRow } from './source.ts'
import { BATCH_ROWS, writeBisecting } from './try-write.ts'

/** Kept small, as there may be one for each row. */
interface DeferredRef extends Position {
  readonly key: Row
  readonly value: unknown
}

/**
 * Checks the refs of one resource's rows. A ref to a row that may still come is stored with a placeholder and set
 * at the end, so the database does not have to support deferred foreign keys.
 */
export class Refs {
  readonly #transaction: Transaction
  readonly #resource: Resource
  readonly #faults: FaultLog
  readonly #isImportedLater: (target: Resource) => boolean
  readonly #fields: readonly Field[]
  readonly #waiting = new Map<Field, DeferredRef[]>()
  /** Keys of rows that have a fault of their own, so that a ref to one is not reported as another. */
  readonly #refused = new Set<string>()

  constructor({ transaction, resource, faults, later }: ImportContext) {
    this.#transaction = transaction
    this.#resource = resource
    this.#faults = faults
    this.#isImportedLater = (target) => target === resource || later.includes(target)
    this.#fields = resource.fields.filter(({ ref }) => ref && !ref.target.source)
  }

  /** The entries that can be written now. `areNew` rows may point to those before them, and to themselves. */
  async check(entries: Entry[], areNew: boolean): Promise<Entry[]> {
    const broken = new Set<Entry>()
    for (const field of this.#fields) {
      const target = targetOf(field)
      const values = entries.map(({ row }) => getOwn(row, field.name) ?? null)
      const absent = await absentKeys(
        this.#transaction,
        refOf(field),
        values.filter((value) => value !== null),
      )
      if (absent.size === 0) continue
      for (const [index, entry] of entries.entries()) {
        if (areNew && target === this.#resource) absent.delete(referredValue(field, entry.row))
        if (!absent.has(values[index]) || this.#defer(entry, field)) continue
        this.#report(field, values[index], entry.source.locate(field.name))
        this.refused(entry.source)
        broken.add(entry)
      }
    }
    return broken.size === 0 ? entries : entries.filter((entry) => !broken.has(entry))
  }

  /** Remembers the deferred refs of a row that was written with placeholders. */
  written({ source, deferred = [] }: Entry, stored: Row): void {
    for (const [field, value] of deferred) {
      const waiting = this.#waiting.get(field) ?? []
      this.#waiting.set(field, waiting)
      const { line, column } = source.locate(field.name)
      waiting.push({ key: pick(stored, this.#resource.key), value, line, column })
    }
  }

  refused({ values }: SourceRow): void {
    for (const field of this.#fields) {
      if (targetOf(field) === this.#resource)
        this.#refused.add(`${field.name}=${referredValue(field, values)}`)
    }
  }

  /** Whether a row refers to one that was refused, which already has a fault of its own. */
  pointsToRefused(row: Row): boolean {
    return this.#fields.some((field) => this.#wasRefused(field, getOwn(row, field.name)))
  }

  /** Sets the deferred refs, once every row is stored. */
  async finish(): Promise<void> {
    for (const [field, waiting] of this.#waiting) {
      for (let start = 0; start < waiting.length; start += BATCH_ROWS) {
        await this.#set(field, waiting.slice(start, start + BATCH_ROWS))
      }
    }
  }

  async #set(field: Field, batch: DeferredRef[]): Promise<void> {
    const absent = await absentKeys(
      this.#transaction,
      refOf(field),
      batch.map(({ value }) => value),
    )
    for (const ref of batch) if (absent.has(ref.value)) this.#report(field, ref.value, ref)
    await writeBisecting(
      this.#transaction,
      batch.filter(({ value }) => !absent.has(value)),
      async (part) => {
        for (const { key, value } of part) {
          await this.#transaction.update(this.#resource, key, { [field.name]: value })
        }
      },
      ({ line, column }, { kind, message }) =>
        this.#faults.add({ line, column, field: field.name, code: kind, message }),
    )
  }

  #defer(entry: Entry, field: Field): boolean {
    const target = targetOf(field)
    if (!this.#isImportedLater(target)) return false
    const ownKey = target === this.#resource ? referredValue(field, entry.row) : undefined
    const placeholder = field.nullable ? null : ownKey
    if (placeholder === undefined) return false
    entry.deferred = [...(entry.deferred ?? []), [field, entry.row[field.name]]]
    setKey(entry.row, field.name, placeholder)
    return true
  }

  #wasRefused(field: Field, value: unknown): boolean {
    return targetOf(field) === this.#resource && this.#refused.has(`${field.name}=${value}`)
  }

  #report(field: Field, value: unknown, { line, column }: Position): void {
    if (this.#wasRefused(field, value)) return
    const target = targetOf(field)
    this.#faults.add({
      line,
      column,
      field: field.name,
      code: 'missing_ref',
      message: `No row of ${target.name} has the ${refOf(field).field.name} ${displayValue(field, value)}.`,
      hint: target === this.#resource ? undefined : `Import ${target.name} first.`,
    })
  }
}

const refOf = (field: Field) => field.ref as Ref
const targetOf = (field: Field) => refOf(field).target

/** What a ref in `field` holds if it points to `row`. */
const referredValue = (field: Field, row: Row) => getOwn(row, refOf(field).field.name) ?? undefined
