import { createHash } from 'node:crypto'
import { quote } from '../schema/issues.ts'
import type { Declaration } from './declarations.ts'
import type { Resource } from './model.ts'
import type { Place } from './place.ts'

/** PostgreSQL silently truncates a longer name. */
const MAX_NAME_BYTES = 63

/** No resource may have these names. The list never grows, since an existing file may use any other name. */
export const RESERVED_PATHS = ['', '.', '..', '_batch', '_docs', '_health', '_metrics', 'openapi.json']
/** The `name` of an API file that states none. */
export const DEFAULT_API_NAME = 'API'
export const BOOKKEEPING_PREFIX = '_kairos_'

/** Shortens a generated name to a length that every database takes. A hash keeps it distinct. */
export function fitName(name: string): string {
  if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return name
  const suffix = `_${createHash('sha256').update(name).digest('hex').slice(0, 8)}`
  const letters = [...name.slice(0, MAX_NAME_BYTES).toWellFormed()]
  while (Buffer.byteLength(letters.join('') + suffix) > MAX_NAME_BYTES) letters.pop()
  return letters.join('') + suffix
}

export const capitalized = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1)

/** The names of the tables of a database, or of the columns of a table, that Kairos is to make. */
export class StoredNames {
  readonly #taken = new Map<string, string>()

  /** SQLite and MySQL do not tell names apart by case. */
  claim(name: string, place: Place, hint: string): void {
    const other = this.#taken.get(name.toLowerCase())
    if (other !== undefined) place.fault(`The database already has the name ${quote(other)}.`, hint)
    else if (Buffer.byteLength(name) > MAX_NAME_BYTES) {
      place.fault(`A name in the database has at most ${MAX_NAME_BYTES} bytes.`, hint)
    } else if (name === '' || /\p{Cc}| $/u.test(name)) {
      place.fault('A name in the database cannot be empty, end in a space or hold a control character.', hint)
    }
    this.#taken.set(name.toLowerCase(), name)
  }
}

export function checkNames(resource: Resource, { fields, place }: Declaration, tables?: StoredNames): void {
  if (RESERVED_PATHS.includes(resource.name) || !resource.name.isWellFormed()) {
    place.key.fault(`The path /${resource.name} is not free.`, 'Give the resource another name.')
  }
  if (resource.table.toLowerCase().startsWith(BOOKKEEPING_PREFIX)) {
    place.key.fault(`Tables that start with ${BOOKKEEPING_PREFIX} are Kairos's own.`, 'Choose another name.')
  }
  if (!tables || resource.source) return
  tables.claim(resource.table, place.key, 'Rename the resource, or give it another table.')
  const columns = new StoredNames()
  for (const { name, column } of resource.fields) {
    const at = fields.get(name)?.place.key ?? place
    columns.claim(column, at, 'Rename the field, or give it another name under columns.')
  }
}
