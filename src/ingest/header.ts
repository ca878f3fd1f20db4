import type { Field, Resource } from '../model/model.ts'
import { MAX_ISSUES, quote } from '../schema/issues.ts'
import { didYouMean } from '../schema/nearest.ts'
import { formatSetting, type ReadingOptions } from './settings.ts'
import type { DataFault } from './source.ts'
import type { Table } from './table.ts'

/** What the columns of a table are matched with: a resource, or the input of an action. */
export type Columns = Pick<Resource, 'name' | 'fields' | 'fieldsByName'>

export type FieldFinder = (name: string) => Field | undefined

const fold = (name: string) =>
  name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_-]+/g, '')

/** Finds a field by its name, also in another case or with other spacing: `Unit Price` is `unitPrice`. */
export function fieldFinder({ fields, fieldsByName }: Columns): FieldFinder {
  const byFolded = new Map<string, Field | undefined>()
  for (const field of fields) {
    byFolded.set(fold(field.name), byFolded.has(fold(field.name)) ? undefined : field)
  }
  return (name) => fieldsByName.get(name) ?? fieldsByName.get(name.trim()) ?? byFolded.get(fold(name))
}

/**
 * The fields of a table that has no header, in the order of the API file. Generated fields and timestamps are
 * among them only if the table has the columns for them.
 */
export function fieldsByPosition({ fields }: Columns, width: number): (Field | undefined)[] {
  const given = fields.filter(({ generated, timestamp }) => !generated && !timestamp)
  const choices = [given, fields.filter(({ timestamp }) => !timestamp), fields]
  const chosen = choices.find(({ length }) => length === width) ?? given
  return Array.from({ length: width }, (_, index) => chosen[index])
}

/** Matches each column with a field, and reports unknown and duplicate columns. */
export function matchHeader(table: Table, resource: Columns, find: FieldFinder, options: ReadingOptions) {
  const fields = table.names.map((name) => (name === null ? undefined : find(name)))
  const taken = new Set<Field>()
  const faults: DataFault[] = []
  const unused = resource.fields.filter((field) => !field.hidden && !fields.includes(field))
  // Only the commands have these flags, and a request has `spell`.
  const noHeaderHint =
    !options.spell && !fields.some(Boolean)
      ? 'No column is. If this line is a row, add --no-header. If the header is on another line, add --header-line.'
      : undefined
  for (const [index, name] of table.names.entries()) {
    const field = fields[index]
    if (name === null || (!field && options.skipUnknown)) continue
    if (field && !taken.has(field)) {
      taken.add(field)
      continue
    }
    const problem = field
      ? {
          code: 'duplicate_key',
          message: `A second column for the field ${quote(field.name)}.`,
          hint: 'Remove or rename one of them.',
        }
      : {
          code: 'unknown_key',
          message: `The column ${quote(name)} is not a field of ${resource.name}.`,
          hint:
            didYouMean(
              name,
              unused.map((other) => other.name),
            ) ??
            (faults.length === 0 ? noHeaderHint : undefined) ??
            `Rename it, or add ${formatSetting(options, 'skip-unknown')} to leave it out.`,
        }
    if (faults.push({ ...table.source.locate(table.header, index), field: name, ...problem }) === MAX_ISSUES)
      break
  }
  return { fields, faults }
}
