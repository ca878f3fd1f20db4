import { basename } from 'node:path'
import { unescape as percentDecoded } from 'node:querystring'
import type { ApiDefinition } from '../../../../model/definition.ts'
import { createModel } from '../../../../model/index.ts'
import { literally } from '../../../../model/literally.ts'
import type { Model } from '../../../../model/model.ts'
import { BOOKKEEPING_PREFIX } from '../../../../model/names.ts'
import { openSession } from '../../open-session.ts'
import { byName, type Table } from '../catalog.ts'
import { needsValue } from '../fit.ts'
import { anyStructure } from '../open-structure.ts'
import { asSetupError } from '../prepare.ts'
import { asRecorded, type RecordedTable, readRecord } from '../record.ts'
import type { Structure } from '../structure.ts'
import { findLinks } from './links.ts'
import { keyOf } from './refs.ts'
import { describeTable, resourceName } from './resource.ts'

export interface Description {
  /** Has `migrate: false`, and the URL as it was given, with any password. */
  readonly definition: ApiDefinition
  /** What is left out, or served as less than it is. */
  readonly warnings: readonly string[]
}

/** The API of a database as it is. Writes nothing and creates no file. Throws a `DatabaseSetupError`. */
export async function describeDatabase(url: string): Promise<Description> {
  const session = await openSession(url, { readOnly: true })
  const found = await anyStructure(session).then(readTables).catch(asSetupError).finally(session.close)
  const tables = byName(found.filter(({ unusable }) => !unusable))
  const warnings = found.flatMap(({ name, unusable }) => (unusable ? `${name} is left out: ${unusable}` : []))

  for (;;) {
    const resources = Array.from(
      tables.values(),
      (table) => [resourceName(table.name, tables), describeTable(table, tables)] as const,
    )
    let model: Model
    try {
      model = createModel({ migrate: false, resources: Object.fromEntries(resources) }, { env: false })
    } catch (error) {
      // One table that the file has no words for must not keep the others from being served.
      const [issue] = (error as { issues?: { path: unknown[]; message: string }[] }).issues ?? []
      const name = [...tables.keys()].find((table) => resourceName(table, tables) === issue?.path[1])
      if (name === undefined) throw error
      tables.delete(name)
      warnings.push(`${name} is left out: ${issue?.message}`)
      continue
    }
    const links = findLinks(model)
    const linked = resources.map(([name, resource]) => [
      name,
      links.has(name) ? { ...resource, links: links.get(name) } : resource,
    ])
    return {
      definition: literally({
        name: nameOf(url),
        database: url,
        migrate: false,
        resources: Object.fromEntries(linked),
      }),
      warnings: [...warnings, ...[...tables.values()].flatMap(warningsOf)],
    }
  }
}

const isBookkeeping = ({ name }: { name: string }) => name.toLowerCase().startsWith(BOOKKEEPING_PREFIX)

async function readTables(structure: Structure): Promise<Table[]> {
  const catalog = await structure.readCatalog()
  const record = await readRecord(structure, catalog)
  const tables: Table[] = []
  for (const table of catalog.values()) {
    if (table.internal || isBookkeeping(table)) continue
    const known = withRecord(table, record)
    tables.push((await structure.lookAtValues?.(known)) ?? known)
  }
  return tables
}

/** In a table that Kairos made, the record tells an `int` from a `bigint`. */
function withRecord(table: Table, record: readonly RecordedTable[]): Table {
  const recorded = byName(record.find(({ name }) => name === table.name)?.columns ?? [])
  const columns = [...table.columns.values()].filter((column) => column.name !== '' && !isBookkeeping(column))
  return { ...table, columns: byName(columns.map((column) => asRecorded(column, recorded.get(column.name)))) }
}

function warningsOf(table: Table): string[] {
  const warnings = [...table.columns.values()]
    .filter(({ storage }) => storage === undefined)
    .map(
      (column) =>
        `${table.name}.${column.name} has the type ${column.nativeType}, which Kairos does not know. It is served as text, read-only.` +
        (needsValue(column) && !table.view ? ' It needs a value, so no row can be added.' : ''),
    )
  if (keyOf(table).length > 0 || table.view) return warnings
  return [...warnings, `${table.name} has no key that Kairos can use, so it is a read-only list.`]
}

function nameOf(url: string): string {
  const name = /^sqlite:/i.test(url)
    ? basename(url.slice('sqlite:'.length).replace(/\?\w+=[^/]*$/, '')).replace(/\.\w+$/, '')
    : percentDecoded(new URL(url).pathname.slice(1))
  return name || 'API'
}
