import { type Format, formatOfName, formatOfText, unsupportedFormatOf } from '../formats/detect.ts'
import {
  DEFAULT_LIMITS,
  type Document,
  type Limits,
  type Path,
  type ReadOptions,
} from '../formats/document.ts'
import { FormatError } from '../formats/error.ts'
import { readBytes, tooLarge } from '../formats/file.ts'
import { readJsonDocument } from '../formats/json/read.ts'
import { decodeText } from '../formats/text.ts'
import { readTomlDocument } from '../formats/toml/read.ts'
import { keyOf, type OnOverwrite, plainXml } from '../formats/xml/data.ts'
import { decodeXml } from '../formats/xml/decode.ts'
import { parseXml } from '../formats/xml/parse.ts'
import { readYamlDocuments } from '../formats/yaml/read.ts'
import { coresOf } from '../schema/inspect.ts'
import { MAX_ISSUES, quote } from '../schema/issues.ts'
import type { Schema } from '../schema/tree.ts'
import { expectedSchemaAt } from './expected-schema.ts'
import { ConfigError, type ConfigIssue } from './issue.ts'
import type { Layer } from './layers.ts'
import { type LimitHint, Source, toIssue } from './source.ts'
import { xmlAs } from './xml.ts'

export interface ReadFileOptions extends Pick<ReadOptions, 'allowTags' | 'tagHint'> {
  readonly limits?: Limits | undefined
  readonly limitHint?: LimitHint | undefined
  /** By default the extension tells the format, or else the text does. */
  readonly format?: Format | undefined
  /** Used in place of the file's content, as for standard input. */
  readonly bytes?: Uint8Array | undefined
  readonly onWarning?: ((warning: ConfigIssue) => void) | undefined
  /** The data is checked and then dropped, so an XML element that is lost matters only where it has a type. */
  readonly checkOnly?: boolean | undefined
}

const CAUSES = new Map([
  ['ENOENT', 'There is no such file.'],
  ['ENOTDIR', 'There is no such file.'],
  ['EISDIR', 'This is a folder, not a file.'],
  ['EACCES', 'There is no permission to read this file.'],
])

/**
 * Turns an error from reading a file into a `ConfigError` with a position. Other errors are returned as they
 * are.
 */
export function asConfigError(error: unknown, source: Source, { limitHint }: ReadFileOptions): unknown {
  if (error instanceof FormatError)
    return new ConfigError([source.issueOf(error, limitHint ?? (() => undefined))])
  if (!(error instanceof Error && 'syscall' in error && 'code' in error)) return error
  const message = CAUSES.get(String(error.code)) ?? `The file cannot be read (${error.code}).`
  return new ConfigError([toIssue({ path: [], code: 'unreadable', message }, source.file)])
}

function overwriteWarner(source: Source, { onWarning, checkOnly }: ReadFileOptions): OnOverwrite {
  let count = 0
  return (lost, kept, isUntyped) => {
    if (!onWarning || (checkOnly && isUntyped) || count++ >= MAX_ISSUES) return
    const message = `This ${quote(keyOf(lost))} is overwritten by the one on line ${source.lineAt(kept.start)}.`
    const hint = 'Remove one of them, or give each a _key attribute.'
    onWarning(source.issueAt(lost.start, { path: [], code: 'overwritten', message, hint }, 'key'))
  }
}

function readAs(
  format: Format,
  text: string,
  source: Source,
  schema: Schema | undefined,
  options: ReadFileOptions,
): Document[] {
  const exact = (path: Path) => {
    const expected = schema && expectedSchemaAt(schema, path)
    return expected !== undefined && coresOf(expected).some(({ kind }) => kind === 'decimal')
  }
  const { limits, allowTags, tagHint } = options
  const settings = { ...limits, exact, allowTags, tagHint, skipDoctype: true }
  if (format === 'json') return [readJsonDocument(text, settings)]
  if (format === 'toml') return [readTomlDocument(text, settings)]
  if (format === 'yaml') return readYamlDocuments(text, settings)
  const root = parseXml(text, settings)
  const warn = overwriteWarner(source, options)
  const { data, place } = schema ? xmlAs(schema, root, warn) : plainXml(root, warn)
  return [{ data, places: () => place }]
}

/** Reads a text in the format that it looks like. A fault says which that was, since the guess may be its cause. */
function readGuessed(file: string, text: string, read: (format: Format) => Document[]): Document[] {
  const format = formatOfText(text)
  const unsupported = unsupportedFormatOf(file)
  try {
    const documents = read(format)
    // Almost any line is valid YAML, as one piece of text.
    if (unsupported && typeof documents[0]?.data === 'string') throw new FormatError('there are no keys')
    return documents
  } catch (error) {
    if (!(error instanceof FormatError) || (error.code !== 'syntax' && error.code !== 'duplicate_key'))
      throw error
    const guess = `${format.toUpperCase()} was guessed from the text`
    if (!unsupported) throw new FormatError(`${error.reason} (${guess})`, error)
    const reason = `the ${unsupported} format is not supported. ${guess}, but the file is not valid in it`
    throw new FormatError(reason, { ...error, hint: 'Convert the file to YAML, JSON, TOML or XML.' })
  }
}

/**
 * The documents of a file, or of the bytes that stand for it. Throws a `ConfigError` if they cannot be read.
 * The schema guides the reading of XML and of long decimals; nothing is checked yet.
 */
export function readLayers(file: string, schema: Schema | undefined, options: ReadFileOptions = {}): Layer[] {
  let source = new Source(file, '')
  try {
    const bytes = options.bytes ?? readBytes(file, options.limits)
    const { maxBytes = DEFAULT_LIMITS.maxBytes } = options.limits ?? {}
    if (bytes.length > maxBytes) throw tooLarge(maxBytes)
    const format = options.format ?? formatOfName(file)
    const text = format === 'xml' || format === undefined ? decodeXml(bytes) : decodeText(bytes)
    source = new Source(file, text)
    const read = (as: Format) => readAs(as, text, source, schema, options)
    const documents = format ? read(format) : readGuessed(file, text, read)
    return documents.map((document) => ({ ...document, source }))
  } catch (error) {
    throw asConfigError(error, source, options)
  }
}
