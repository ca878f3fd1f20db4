import { DEFAULT_LIMITS, isMap } from '../formats/document.ts'
import { coresOf } from '../schema/inspect.ts'
import { MAX_ISSUES, type Path } from '../schema/issues.ts'
import type { Infer, Schema } from '../schema/tree.ts'
import { validate } from '../schema/validate.ts'
import { isMapCore } from './expected-schema.ts'
import { ConfigError, type Finding } from './issue.ts'
import { type Layer, Layers } from './layers.ts'
import { type ReadFileOptions, readLayers } from './read.ts'
import { validateWithTags } from './tags.ts'
import type { Environment } from './template.ts'
import { Variables } from './variables.ts'

export interface CheckOptions extends ReadFileOptions {
  /** `process.env` by default. With `false`, `${…}` is ordinary text. */
  readonly env?: Environment | false | undefined
  /** Allows variables that are not set. Their values stay as written, or become placeholders of the right type. */
  readonly lenient?: boolean | undefined
  /** The paths that hold no secret, even below a key such as `password`. Frames show their values. */
  readonly isOpen?: ((path: Path) => boolean) | undefined
}

/** A valid value, with a way to report faults that later checks find in it. */
export interface Checked<Value> {
  readonly value: Value
  /** Whether the value at a path is a placeholder for a variable that is not set. */
  isUnresolved(path: Path): boolean
  /** Throws one `ConfigError` for the findings, if there are any. Findings about a placeholder are ignored. */
  report(findings: readonly Finding[]): void
}

/** An empty file is an empty map, so that the keys it lacks are named. `$schema` is for editors, not data. */
function contentOf(schema: Schema, data: unknown, layers: readonly Layer[]): unknown {
  // JSON Schema has its own verdict on a null that is written out.
  if (data === null && 'outline' in schema && layers.some(({ isEmpty }) => !isEmpty)) return data
  const maps = coresOf(schema).filter(isMapCore)
  if (maps.length === 0) return data
  if (!isMap(data) || typeof data.$schema !== 'string') return data ?? {}
  const { $schema: _, ...content } = data
  return maps.some((core) => core.kind === 'struct' && Object.hasOwn(core.fields, '$schema')) ? data : content
}

/** Merges layers, fills their variables and checks the result. Throws a `ConfigError`. */
export function checkLayers<S extends Schema>(
  schema: S,
  documents: readonly Layer[],
  { env = process.env, lenient, isOpen, limits, allowTags }: CheckOptions = {},
): Checked<Infer<S>> {
  const maxDepth = limits?.maxDepth ?? DEFAULT_LIMITS.maxDepth
  const layers = new Layers(documents, isOpen)
  const variables = new Variables(env || {})
  const merged = contentOf(schema, layers.data, documents)
  const data = env ? variables.fill(schema, merged, maxDepth) : merged
  const report = (findings: readonly Finding[], own: readonly Finding[] = []) => {
    const real = findings.filter(({ path, at }) => at === 'key' || !variables.isUnresolved(path))
    const shown = [...own, ...real.slice(0, MAX_ISSUES).map((finding) => variables.redact(finding))]
    if (shown.length > 0) throw new ConfigError(layers.locate(shown.slice(0, MAX_ISSUES)))
  }

  const result = allowTags ? validateWithTags(schema, data, maxDepth) : validate(schema, data, { maxDepth })
  const issues = result.ok ? [] : result.issues
  report(
    issues.map((issue) => (issue.code === 'unknown_key' ? { ...issue, at: 'key' } : issue)),
    [...variables.malformed, ...(lenient ? [] : variables.unset)],
  )
  return {
    value: result.ok ? result.value : data,
    isUnresolved: (path) => variables.isUnresolved(path),
    report: (findings) => report(findings),
  }
}

/** Reads a file in any format, fills its variables and checks it. Throws a `ConfigError`. */
export function checkFile<S extends Schema>(
  schema: S,
  file: string,
  options?: CheckOptions,
): Checked<Infer<S>> {
  return checkLayers(schema, readLayers(file, schema, options), options)
}

/** Like `checkFile`, for data that is given as an object. Schemas inside it are left as they are. */
export function checkObject<S extends Schema>(
  schema: S,
  data: unknown,
  options?: CheckOptions,
): Checked<Infer<S>> {
  return checkLayers(schema, [{ data }], options)
}
