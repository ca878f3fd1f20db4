import { dirname, resolve } from 'node:path'
import { type Checked, type CheckOptions, checkFile, checkObject } from '../config/check.ts'
import { ConfigError, type ConfigIssue } from '../config/issue.ts'
import type { Path } from '../schema/issues.ts'
import { buildModel } from './build.ts'
import { databaseHint, resolveDatabase } from './database-url.ts'
import type { CoreDefinition } from './definition.ts'
import { outlineSchema } from './definition-schema.ts'
import type { ModelExtension } from './extension.ts'
import type { Model } from './model.ts'
import { Place } from './place.ts'

export interface ModelOptions extends CheckOptions {
  /** Stands in for the database of the definition. A path in it is relative to the working directory. */
  readonly database?: string | undefined
  /** The features whose keys the file may have. */
  readonly extensions?: readonly ModelExtension[]
}

/** A field may be called `password` and hold no secret in the file. */
const isOpen = ([top, , key]: Path) => top === 'resources' && key !== 'source'

const NESTING = 'The file nests like this: resources: { books: { fields: { title: string } } }'

/** A missing `resources` or `fields` usually means that its content was written one level too high. */
function withNestingHint(issue: ConfigIssue): ConfigIssue {
  const { path } = issue
  const isLevel =
    path[0] === 'resources' && (path.length === 1 || (path.length === 3 && path[2] === 'fields'))
  return isLevel ? { ...issue, hint: issue.hint ?? NESTING } : issue
}

function checkApiFile(
  path: string,
  extensions: readonly ModelExtension[],
  options: CheckOptions,
): Checked<unknown> {
  try {
    return checkFile(outlineSchema(extensions), path, { ...options, isOpen })
  } catch (error) {
    throw error instanceof ConfigError ? new ConfigError(error.issues.map(withNestingHint)) : error
  }
}

function overridden(database: string | undefined): string | undefined {
  if (database === undefined) return undefined
  const url = resolveDatabase(database, process.cwd())
  if (url !== undefined) return url
  const message = 'The given database is none that Kairos knows.'
  throw new ConfigError([{ path: [], code: 'invalid_format', message, hint: databaseHint(database) }])
}

function modelOf(
  checked: Checked<unknown>,
  directory: string,
  database: string,
  extensions: readonly ModelExtension[],
): Model {
  const place = new Place()
  const model = buildModel(
    { ...(checked.value as CoreDefinition), database },
    { directory, extensions },
    place,
  )
  checked.report(place.findings)
  return model
}

const databaseOf = (checked: Checked<unknown>) => (checked.value as CoreDefinition).database

/** Checks a definition that is given as an object. Throws a `ConfigError` with every fault. */
export function createModel(
  definition: CoreDefinition,
  {
    directory = process.cwd(),
    database,
    extensions = [],
    ...options
  }: ModelOptions & { readonly directory?: string } = {},
): Model {
  const checked = checkObject(outlineSchema(extensions), definition, { ...options, isOpen })
  return modelOf(checked, directory, overridden(database) ?? databaseOf(checked) ?? 'memory', extensions)
}

/** Reads and checks an API file. Throws a `ConfigError` with every fault at its line and column. */
export function loadModel(path: string, { database, extensions = [], ...options }: ModelOptions = {}): Model {
  const checked = checkApiFile(path, extensions, options)
  const url = overridden(database) ?? databaseOf(checked) ?? 'sqlite:kairos.db'
  return modelOf(checked, dirname(resolve(path)), url, extensions)
}
