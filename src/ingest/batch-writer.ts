import type { Field, Resource } from '../model/model.ts'
import type { Row } from '../stores/query.ts'
import type { Transaction } from '../stores/store.ts'
import type { StoreError } from '../stores/store-error.ts'
import type { FaultLog } from './fault-log.ts'
import type { Entry, Filling } from './filling.ts'
import { identity, pick, shown, storedLike } from './lookups.ts'
import { Refs } from './refs.ts'
import type { Problem, SourceRow } from './source.ts'
import { tryWrite, writeOrBlame } from './try-write.ts'

/** Writes checked rows of one resource. It goes on past those that are refused, so that all faults are found. */
export class BatchWriter {
  readonly #transaction: Transaction
  readonly #resource: Resource
  readonly #faults: FaultLog
  readonly #refs: Refs

  constructor(filling: Filling) {
    this.#transaction = filling.transaction
    this.#resource = filling.resource
    this.#faults = filling.faults
    this.#refs = new Refs(filling)
  }

  refuse(source: SourceRow, problems: readonly Problem[]): void {
    for (const problem of problems) {
      this.#faults.add({ ...problem, ...source.locate(problem.field, problem.within) })
    }
    this.#refs.refused(source)
  }

  async insert(entries: Entry[]): Promise<void> {
    const sound = await this.#refs.check(entries, true)
    if (sound.length === 0) return
    const refusal = await tryWrite(this.#transaction, () => this.#insert(sound))
    if (!refusal) return
    // Halving would find duplicates too, but slowly where a whole file was imported before.
    await this.#writeEach(await this.#withoutDuplicates(sound), (part) => this.#insert(part))
  }

  /** Each row holds its key and the fields to change. */
  async update(entries: Entry[]): Promise<void> {
    const { key, fields } = this.#resource
    await this.#writeEach(await this.#refs.check(entries, false), async (part) => {
      for (const { row } of part) {
        const changed = fields.filter((field) => !key.includes(field) && Object.hasOwn(row, field.name))
        await this.#transaction.update(this.#resource, pick(row, key), pick(row, changed))
      }
      for (const entry of part) this.#refs.written(entry, entry.row)
    })
  }

  finish(): Promise<void> {
    return this.#refs.finish()
  }

  async #insert(entries: Entry[]): Promise<void> {
    const rows = entries.map(({ row }) => row)
    if (!entries.some(({ postponed }) => postponed)) return this.#transaction.load(this.#resource, rows)
    const stored = await this.#transaction.insert(this.#resource, rows)
    for (const [index, entry] of entries.entries()) this.#refs.written(entry, stored[index] as Row)
  }

  #writeEach(entries: Entry[], write: (part: Entry[]) => unknown): Promise<void> {
    return writeOrBlame(this.#transaction, entries, write, (entry, refusal) => this.#blame(entry, refusal))
  }

  #blame({ source, row }: Entry, { kind, message, fields }: StoreError): void {
    const isEcho = kind === 'missing_ref' && this.#refs.pointsToRefused(row)
    this.refuse(source, isEcho ? [] : [{ field: fields[0], code: kind, message }])
  }

  async #withoutDuplicates(entries: Entry[]): Promise<Entry[]> {
    let sound = entries
    for (const fields of [this.#resource.key, ...this.#resource.unique]) {
      const rows = sound.map(({ row }) => row)
      const stored = await storedLike(this.#transaction, this.#resource, fields, rows)
      const taken = new Set(stored.keys())
      sound = sound.filter(({ source, row }) => {
        const value = identity(row, fields)
        const repeats = value !== undefined && taken.has(value)
        if (repeats) this.refuse(source, [this.#duplicate(row, fields)])
        taken.add(value)
        return !repeats
      })
    }
    return sound
  }

  #duplicate(row: Row, fields: readonly Field[]): Problem {
    const values = fields.map((field) => `${field.name} ${shown(field, row[field.name])}`)
    return {
      field: fields[0]?.name,
      code: 'duplicate',
      message: `A duplicate: a stored row, or an earlier one in the file, already has the ${values.join(' and ')}.`,
      hint: fields === this.#resource.key ? 'Add --upsert to update that row.' : undefined,
    }
  }
}
