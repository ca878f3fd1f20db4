import { existsSync } from 'node:fs'
import type { Limits } from '../formats/document.ts'
import { fileName } from '../formats/file.ts'
import type { Loader } from '../formats/loaders.ts'
import { type Built, treeOf } from '../notations/built.ts'
import type { Infer, Schema } from '../schema/tree.ts'
import { copyData } from '../schema/values.ts'
import { checkLayers } from './check.ts'
import { ConfigError, type ConfigIssue, describeIssue } from './issue.ts'
import type { Layer } from './layers.ts'
import { asConfigError, readLayers } from './read.ts'
import { Source } from './source.ts'
import type { Environment } from './template.ts'

/** The path of a file. An optional file, such as a developer's own settings, may be absent. */
export type ConfigFile = string | URL | { readonly path: string | URL; readonly optional?: boolean }

/** Options of `loadConfig`. */
export interface LoadConfigOptions {
  /** Merged in order: maps key by key, while a later list or scalar replaces an earlier one. */
  readonly files: readonly ConfigFile[]
  /** The variables that `${NAME}` reads. `process.env` by default. */
  readonly env?: Environment
  /** Loaders of further formats, by how the file's name ends, such as `.ini`. */
  readonly loaders?: Readonly<Record<string, Loader>>
  readonly limits?: Limits
  /** Called for an XML element that a later one overwrites. By default, it emits a process warning. */
  readonly onWarning?: (warning: ConfigIssue) => void
}

/** A value that is read-only at every depth. */
export type Frozen<T> = T extends (...args: never) => unknown
  ? T
  : T extends readonly (infer Item)[]
    ? readonly Frozen<Item>[]
    : T extends object
      ? { readonly [Key in keyof T]: Frozen<T[Key]> }
      : T

const warn = (warning: ConfigIssue) => process.emitWarning(describeIssue(warning), 'ConfigWarning')
const limitHint = (limit: string) => `Raise limits.${limit} if the file is meant to be so.`

function layersOf(entry: ConfigFile, schema: Schema, options: LoadConfigOptions): Layer[] {
  const { path, optional } =
    typeof entry === 'string' || entry instanceof URL ? { path: entry, optional: false } : entry
  const file = fileName(path)
  if (optional && !existsSync(file)) return []
  const { loaders = {}, limits, onWarning = warn } = options
  const loader = Object.entries(loaders).find(([ending]) => file.endsWith(ending))?.[1]
  if (!loader) return readLayers(file, schema, { limits, limitHint, onWarning })
  const source = new Source(file, '')
  try {
    return [{ data: loader.loadFromFile(file), source }]
  } catch (error) {
    throw asConfigError(error, source, { limitHint })
  }
}

/**
 * Merges files in order, fills `${NAME}` and `${NAME:-fallback}`, checks the result, and gives it frozen.
 * Throws a `ConfigError` that has every fault at its file, line and column.
 */
export function loadConfig<S extends Schema>(built: Built<S>, options: LoadConfigOptions): Frozen<Infer<S>> {
  const schema = treeOf(built)
  if (!Array.isArray(options?.files)) {
    throw new TypeError("Expected a list of files, as in loadConfig(schema, { files: ['app.yaml'] }).")
  }
  const unreadable: ConfigIssue[] = []
  const layers = options.files.flatMap((entry) => {
    try {
      return layersOf(entry, schema, options)
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error
      unreadable.push(...error.issues)
      return []
    }
  })
  if (unreadable.length > 0) throw new ConfigError(unreadable)
  const { value } = checkLayers(schema, layers, { env: options.env, limits: options.limits })
  return copyData(value, Object.freeze) as Frozen<Infer<S>>
}
