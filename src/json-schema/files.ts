import { readdirSync, readFileSync, statSync } from 'node:fs'
import { dirname, join, posix, resolve } from 'node:path'
import { ConfigError } from '../config/issue.ts'
import { readLayers } from '../config/read.ts'
import { formatOfName } from '../formats/detect.ts'
import { DEFAULT_LIMITS, isMap } from '../formats/document.ts'
import { declaredDraft } from './drafts.ts'

export interface SchemaFile {
  readonly path: string
  readonly data: unknown
}

/** The file that holds a `$ref`, and the address that its references are relative to. */
export interface Referrer {
  readonly path: string
  readonly address: string
}

const ENDINGS = ['', '.json', '.yaml', '.yml']
const TELLING_KEYWORDS = ['$ref', '$defs', 'definitions', 'properties', 'allOf', 'anyOf', 'oneOf', 'enum']

export function decoded(text: string): string {
  try {
    return decodeURIComponent(text)
  } catch {
    return text
  }
}

/** The last segment of an address. */
export const fileNameOf = (address: string): string =>
  decoded(/[^/:]*(?=(?:\?.*)?$)/.exec(address)?.[0] ?? '')

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

const read = (path: string): SchemaFile => ({ path, data: readLayers(path, undefined)[0]?.data })

/** A schema for `package.json` is published under that name, so a file of the name may well be data. */
function looksLikeSchema({ data }: SchemaFile): boolean {
  if (!isMap(data)) return false
  const hasType = /^(?:object|array|string|number|integer|boolean)$/.test(String(data.type))
  const isCollection = Object.values(data).every(isMap)
  return (
    declaredDraft(data) !== undefined ||
    hasType ||
    isCollection ||
    TELLING_KEYWORDS.some((keyword) => keyword in data)
  )
}

function hasId({ data }: SchemaFile, address: string): boolean {
  const id = isMap(data) ? (data.$id ?? data.id) : undefined
  const bare = (text: string) => text.replace(/^https?:|#$/g, '')
  return typeof id === 'string' && bare(id) === bare(address)
}

/** The path from one address to another on the same host. */
function pathBetween(from: string, to: string): string | undefined {
  const [start, end] = [new URL(from), new URL(to)]
  if (start.protocol !== end.protocol || start.host !== end.host || !end.pathname.startsWith('/'))
    return undefined
  return decoded(posix.relative(start.pathname.replace(/[^/]*$/, ''), end.pathname))
}

function byId(folder: string, address: string): SchemaFile | undefined {
  for (const name of readdirSync(folder).sort()) {
    const path = join(folder, name)
    if (!['json', 'yaml'].includes(formatOfName(name) ?? '') || !isFile(path)) continue
    if (statSync(path).size > DEFAULT_LIMITS.maxBytes) continue
    try {
      // Searching the bytes first spares parsing a folder of hundreds of schemas.
      const file = readFileSync(path).includes(fileNameOf(address)) ? read(path) : undefined
      if (file && hasId(file, address)) return file
    } catch (error) {
      // An unrelated file that cannot be read is no fault of the schema.
      if (!(error instanceof ConfigError || 'syscall' in Object(error))) throw error
    }
  }
  return undefined
}

/**
 * Finds the document at `address` on disk: by its path from the referring file, then by its `$id` among the
 * files beside that, then by its file name. `reference` is the `$ref` as it is written, without its fragment.
 */
export function findSchemaFile(
  address: string,
  reference: string,
  referrer: Referrer,
): SchemaFile | undefined {
  const folder = dirname(referrer.path)
  const filesAt = (path: string | undefined) =>
    (path ? ENDINGS.map((ending) => resolve(folder, path + ending)) : []).filter(isFile)
  const isRelative = !/^(?:[a-z][a-z\d+.-]*:|[/\\])/i.test(reference)
  const [direct] = isRelative ? filesAt(decoded(reference)) : []
  if (direct) return read(direct)
  const paths = new Set([...filesAt(pathBetween(referrer.address, address)), ...filesAt(fileNameOf(address))])
  const guesses = [...paths].filter((path) => path !== resolve(referrer.path)).map(read)
  return (
    guesses.find((file) => hasId(file, address)) ?? byId(folder, address) ?? guesses.find(looksLikeSchema)
  )
}
