import { dict, lazy, listOf, optional, struct, union } from '../schema/builders.ts'
import { bool, custom, float, int, oneOf, string, url } from '../schema/leaf-builders.ts'
import type { Schema } from '../schema/tree.ts'
import { isMap } from '../schema/values.ts'
import { addedKeys, type ModelExtension } from './extension.ts'
import { DEFAULT_LIMITS } from './limits.ts'

/** An optional key of the API file, with what editors say of it. */
export const optionalKey = (description: string, schema: Schema) => optional(schema, { description })
const name = string({ min: 1 })
const names = union([name, listOf(name)])
const groups = union([name, listOf(union([name, listOf(name, { min: 1 })]))])

function limit(key: keyof typeof DEFAULT_LIMITS, what: string, schema: Schema = int({ min: 1 })) {
  return { [key]: optionalKey(`${what}. ${DEFAULT_LIMITS[key]} by default.`, schema) }
}

const limits = {
  ...limit('bodyBytes', 'Bytes of a request body'),
  ...limit('bodyValues', 'Keys and values in a request body'),
  ...limit('postRows', 'Rows in one POST, and operations in one JSON Patch'),
  ...limit('pageRows', 'The highest limit of a list'),
  ...limit('inValues', 'Values in one in or nin filter', int({ min: 1, max: 10_000 })),
  ...limit('includeDepth', 'Relations that an include or a filter may cross', int({ min: 0, max: 10 })),
  ...limit('includedRows', 'Rows included in one answer'),
  ...limit('depth', 'Nesting of a body', int({ min: 1, max: 1000 })),
  ...limit('nodes', 'Values in a YAML body once its aliases expand'),
  ...limit('requestSeconds', 'Seconds for a whole request', float({ min: 0.001, max: 86_400 })),
  ...limit('queuedWrites', 'Writes that may wait for their turn'),
  ...limit('sourceRows', 'Rows in the list of a source'),
  ...limit('sourceBytes', 'Bytes of one list or row from a source'),
  ...limit('sourceSeconds', 'Seconds to wait for a source', float({ min: 0.001, max: 86_400 })),
}

const source = struct({
  url: url(),
  headers: optionalKey('Sent with every request.', dict(string())),
  rows: optionalKey('A JSON Pointer to the list in an answer.', string({ pattern: /^(?:$|\/)/ })),
})

function resource(fields: Schema) {
  const link = union([
    name,
    struct({ to: name, through: optionalKey('The resource that joins the two.', name) }),
  ])
  return struct({
    description: optionalKey('Shown in the documentation.', string()),
    fields,
    key: optionalKey('The field, or fields, that name a row. "id" by default.', names),
    generated: optionalKey('Fields that the database fills in when a client leaves them out.', names),
    timestamps: optionalKey('Adds createdAt and updatedAt.', bool()),
    unique: optionalKey('Fields, or groups of fields, that no two rows share.', groups),
    index: optionalKey('Fields, or groups of fields, to index.', groups),
    hidden: optionalKey('Fields that are never sent, filtered, sorted or searched.', names),
    readOnly: optionalKey('Fields that clients cannot set, or true for no writes.', union([bool(), names])),
    table: optionalKey('The name of the table, where it differs.', name),
    columns: optionalKey('The names of columns by field, where they differ.', dict(name)),
    renamed: optionalKey('For a field or a link, the name that it had before.', dict(name)),
    onDelete: optionalKey(
      'For a ref, what deleting its target does.',
      dict(oneOf(['restrict', 'cascade', 'setNull'])),
    ),
    links: optionalKey('Many-to-many relations by name.', dict(link)),
    source: optionalKey('Another JSON service that the rows are read from.', union([url(), source])),
    owner: optionalKey("The field that holds the id of a row's owner.", name),
    access: optionalKey('Who may read, create, update, delete, or run an action.', dict(names)),
  })
}

function apiFile(fields: Schema, extensions: readonly ModelExtension[]) {
  const credentials = struct(addedKeys(extensions, 'auth'))
  return struct({
    $schema: optionalKey('Where editors find the schema of this file.', string()),
    name: optionalKey('The title of the API.', name),
    description: optionalKey('Shown in the documentation.', string()),
    database: optionalKey('sqlite:FILE, postgres://…, mysql://… or memory.', name),
    migrate: optionalKey('False: Kairos never changes the structure of the database.', bool()),
    hooks: optionalKey('A module whose default export gets the API and adds listeners.', name),
    auth: optionalKey('How callers are recognised.', union([oneOf(['none', 'custom']), credentials])),
    cors: optionalKey('The origins that browsers may call from, or "*".', names),
    methodOverride: optionalKey('Lets a POST name another method in X-HTTP-Method-Override.', bool()),
    ...addedKeys(extensions, 'file'),
    trustProxy: optionalKey(
      'How many proxies stand in front. True is one.',
      union([bool(), int({ min: 0 })]),
    ),
    limits: optionalKey(
      'What a request may cost.',
      struct({ ...limits, ...addedKeys(extensions, 'limits') }),
    ),
    resources: dict(resource(fields), { description: 'What the API serves, by name.' }),
  })
}

const typeOrMap: Schema = lazy(() => union([string(), dict(typeOrMap)]), { name: 'FieldType' })

/** The API file as editors know it. */
export const definitionSchema = (extensions: readonly ModelExtension[]) =>
  apiFile(
    dict(typeOrMap, {
      description: 'Each field and its type, such as string(1..80), ?date or ref(authors).',
    }),
    extensions,
  )

/** The same, leaving `fields` to the shorthand, which has better hints and also takes builders. */
export const outlineSchema = (extensions: readonly ModelExtension[]) =>
  apiFile(custom('a map of fields', isMap), extensions)
