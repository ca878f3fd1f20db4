import type { Logger } from '../../controller/logger.ts'
import type { Limits } from '../../model/limits.ts'
import type { Resource } from '../../model/model.ts'
import type { Comparison, Condition, Query, Row } from '../../query/query.ts'
import type { Select } from '../../query/tree.ts'
import { canonical } from '../../query/values.ts'
import { MemoryReader } from '../memory/reader.ts'
import { MemoryTable } from '../memory/table.ts'
import { SourceLoader } from './loader.ts'
import type { SourcedResource } from './source-client.ts'

/** Filters, sorts and pages the rows that a source has sent. */
class FetchedRows extends MemoryReader {
  readonly #rows: Row[]

  constructor(resource: Resource, rows: Row[]) {
    super(new Map([[resource, new MemoryTable(resource)]]))
    this.#rows = rows
  }

  protected visible(): Row[] {
    return this.#rows
  }
}

/** The parts of the key, where a query is for one row. A page of a list has a limit, whatever its filters. */
function askedKey({ key }: Resource, { where, limit }: Query): unknown[] | undefined {
  const comparisons = where.filter((part): part is Comparison => 'op' in part && part.op === 'eq')
  const parts = key.flatMap((field) => {
    const asked = comparisons.find((part) => part.field === field.name)
    return asked ? [canonical(field, asked.value)] : []
  })
  return limit === undefined && key.length > 0 && parts.length === key.length ? parts : undefined
}

/** Reads one resource that has a `source`. */
export class SourceReader {
  readonly #resource: Resource
  readonly #loader: SourceLoader
  /** A list is counted straight after it is read, with the very same conditions. */
  readonly #justRead = new WeakMap<Condition[], FetchedRows>()

  constructor(resource: SourcedResource, limits: Limits, logger: Logger) {
    this.#resource = resource
    this.#loader = new SourceLoader(resource, limits, logger)
  }

  async select(query: Query): Promise<Row[]> {
    const rows = await this.#fetch(askedKey(this.#resource, query))
    this.#justRead.set(query.where, rows)
    return rows.select(this.#resource, query)
  }

  async query(select: Select): Promise<unknown[][]> {
    return (await this.#fetch()).query(select)
  }

  async count(where: Condition[]): Promise<number> {
    const rows = this.#justRead.get(where) ?? (await this.#fetch())
    this.#justRead.delete(where)
    return rows.count(this.#resource, where)
  }

  async #fetch(key?: unknown[]): Promise<FetchedRows> {
    const segment = key?.map((part) => encodeURIComponent(String(part))).join(',')
    // A URL would take an empty segment, or one of dots, for the list or for what lies above it.
    const namesNoRow = key?.includes(undefined) || /^\.{0,2}$/.test(segment ?? 'list')
    return new FetchedRows(this.#resource, namesNoRow ? [] : await this.#loader.rows(segment))
  }
}
