import { parse } from 'node:path'
import { unescape as percentDecoded } from 'node:querystring'
import { parseServerUrl, readSqliteUrl } from '../../model/database-url.ts'
import type { CoreDefinition } from '../../model/definition.ts'
import { createModel } from '../../model/index.ts'
import { literally } from '../../model/literally.ts'
import { BOOKKEEPING_PREFIX, DEFAULT_API_NAME } from '../../model/names.ts'
import { byName, type Catalog, type Table } from '../../stores/sql/catalog.ts'
import { needsValue } from '../compatibility.ts'
import { withStructure } from '../open-structure.ts'
import { asRecorded, type RecordedTable, readRecord } from '../record.ts'
import type { Structure } from '../structure.ts'
import { findLinks, keyOf } from './relations.ts'
import { describeTable, resourceName } from './resource.ts'

export interface Description {
  /** Has `migrate: false`, and the URL as it was given, with any password. */
  readonly definition: CoreDefinition
  /** Names what is left out or only partly supported. */
  readonly warnings: readonly string[]
}

/** The API of a database as it is. Writes nothing and creates no file. Throws a `DatabaseSetupError`. */
export async function describeDatabase(url: string): Promise<Description> {
  const found = await withStructure(url, 'refuse', readTables)
  const tables = byName(found.filter(({ unusable }) => !unusable))
  const leftOut = found.flatMap(({ name, unusable }) => (unusable ? `${name} is left out: ${unusable}` : []))
  // One table that an API file cannot express must not keep the others from being served.
  for (;;) {
    try {
      const definition = { name: nameOf(url), database: url, migrate: false, resources: resourcesOf(tables) }
      const warnings = [...leftOut, ...[...tables.values()].flatMap(warningsOf)]
      return { definition: literally(definition), warnings }
    } catch (error) {
      const [issue] = (error as { issues?: { path: unknown[]; message: string }[] }).issues ?? []
      const name = [...tables.keys()].find((table) => resourceName(table, tables) === issue?.path[1])
      if (name === undefined) throw error
      tables.delete(name)
      leftOut.push(`${name} is left out: ${issue?.message}`)
    }
  }
}

/** Throws if a table cannot be expressed in an API file. */
function resourcesOf(tables: Catalog): CoreDefinition['resources'] {
  const resources = Array.from(
    tables.values(),
    (table) => [resourceName(table.name, tables), describeTable(table, tables)] as const,
  )
  const links = findLinks(
    createModel({ migrate: false, resources: Object.fromEntries(resources) }, { env: false }),
  )
  return Object.fromEntries(
    resources.map(([name, resource]) => [
      name,
      links.has(name) ? { ...resource, links: links.get(name) } : resource,
    ]),
  )
}

const isBookkeeping = ({ name }: { name: string }) => name.toLowerCase().startsWith(BOOKKEEPING_PREFIX)

async function readTables(structure: Structure): Promise<Table[]> {
  const catalog = await structure.readCatalog()
  const record = await readRecord(structure, catalog)
  const tables: Table[] = []
  for (const table of catalog.values()) {
    if (table.internal || isBookkeeping(table)) continue
    const known = withRecord(table, record)
    tables.push((!known.unusable && (await structure.inspect?.(known))) || known)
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
    .filter(({ readOnly }) => readOnly)
    .map(
      (column) =>
        `${table.name}.${column.name} has the type ${column.nativeType}, which Kairos cannot write. It is served as text, read-only.` +
        (needsValue(column) && !table.view ? ' It needs a value, so no row can be added.' : ''),
    )
  if (table.warning) warnings.push(`${table.name} ${table.warning}`)
  if (table.rowSecurity) {
    warnings.push(
      `${table.name} has row security, so Kairos sees and changes only the rows that its policies give this account.`,
    )
  }
  if (table.unwritable) return [...warnings, `${table.name} is read-only: ${table.unwritable}`]
  if (keyOf(table).length > 0 || table.view) return warnings
  return [...warnings, `${table.name} has no key that Kairos can use, so it is a read-only list.`]
}

function nameOf(url: string): string {
  const file = readSqliteUrl(url)
  const name = file ? parse(file.path).name : percentDecoded(parseServerUrl(url).pathname.slice(1))
  return name || DEFAULT_API_NAME
}
