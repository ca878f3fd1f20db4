import { dict, lazy, listOf, optional, struct, union } from '../schema/builders.ts'
import { bool, custom, float, int, oneOf, string, url } from '../schema/leaf-builders.ts'
import type { Schema } from '../schema/tree.ts'
import { isMap } from '../schema/values.ts'
import { DEFAULT_LIMITS } from './limits.ts'

const may = (description: string, schema: Schema) => optional(schema, { description })
const name = string({ min: 1 })
const names = union([name, listOf(name)])
const groups = union([name, listOf(union([name, listOf(name, { min: 1 })]))])

function limit(key: keyof typeof DEFAULT_LIMITS, what: string, schema: Schema = int({ min: 1 })) {
  return { [key]: may(`${what}. ${DEFAULT_LIMITS[key]} by default.`, schema) }
}

const limits = struct({
  ...limit('bodyBytes', 'Bytes of a request body'),
  ...limit('bodyValues', 'Keys and values in a request body'),
  ...limit('postRows', 'Rows in one POST, and operations in one JSON Patch'),
  ...limit('batchRequests', 'Requests in one batch'),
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
})

const credentials = struct({
  jwt: may(
    'Accepts JSON Web Tokens.',
    struct({
      secret: may('The shared secret, of at least 32 bytes.', string()),
      jwks: may('The URL of the public keys.', url()),
      issuer: may('What the claim iss must be.', name),
      audience: may('What the claim aud must hold.', name),
      rolesClaim: may('The claim that lists the roles. "roles" by default.', name),
    }),
  ),
  keys: may('API keys by name. The name is the user id and the role.', dict(string())),
})

const source = struct({
  url: url(),
  headers: may('Sent with every request.', dict(string())),
  rows: may('A JSON Pointer to the list in an answer.', string({ pattern: /^(?:$|\/)/ })),
})

function resource(fields: Schema) {
  const link = union([name, struct({ to: name, through: may('The resource that joins the two.', name) })])
  return struct({
    description: may('Shown in the documentation.', string()),
    fields,
    key: may('The field, or fields, that name a row. "id" by default.', names),
    generated: may('Fields that the database fills in when a client leaves them out.', names),
    timestamps: may('Adds createdAt and updatedAt.', bool()),
    unique: may('Fields, or groups of fields, that no two rows share.', groups),
    index: may('Fields, or groups of fields, to index.', groups),
    hidden: may('Fields that are never sent, filtered, sorted or searched.', names),
    readOnly: may('Fields that clients cannot set, or true for no writes.', union([bool(), names])),
    table: may('The name of the table, where it differs.', name),
    columns: may('The names of columns by field, where they differ.', dict(name)),
    renamed: may('For a field or a link, the name that it had before.', dict(name)),
    onDelete: may(
      'For a ref, what deleting its target does.',
      dict(oneOf(['restrict', 'cascade', 'setNull'])),
    ),
    links: may('Many-to-many relations by name.', dict(link)),
    source: may('Another JSON service that the rows are read from.', union([url(), source])),
    owner: may("The field that holds the id of a row's owner.", name),
    access: may('Who may read, create, update, delete, or run an action.', dict(names)),
  })
}

function apiFile(fields: Schema) {
  return struct({
    $schema: may('Where editors find the schema of this file.', string()),
    name: may('The title of the API.', name),
    description: may('Shown in the documentation.', string()),
    database: may('sqlite:FILE, postgres://…, mysql://… or memory.', name),
    migrate: may('False: Kairos never changes the structure of the database.', bool()),
    hooks: may('A module whose default export gets the API and adds listeners.', name),
    auth: may('How callers are recognised.', union([oneOf(['none', 'custom']), credentials])),
    cors: may('The origins that browsers may call from, or "*".', names),
    methodOverride: may('Lets a POST name another method in X-HTTP-Method-Override.', bool()),
    rateLimit: may(
      'How many requests each caller may make in a time, 60 seconds by default.',
      struct({ requests: int({ min: 1 }), seconds: optional(float({ min: 0.001 })) }),
    ),
    trustProxy: may('How many proxies stand in front. True is one.', union([bool(), int({ min: 0 })])),
    limits: may('What a request may cost.', limits),
    resources: dict(resource(fields), { description: 'What the API serves, by name.' }),
  })
}

const typeOrMap: Schema = lazy(() => union([string(), dict(typeOrMap)]), { name: 'FieldType' })

/** The API file as editors know it. */
export const definitionSchema = apiFile(
  dict(typeOrMap, { description: 'Each field and its type, such as string(1..80), ?date or ref(authors).' }),
)

/** The same, leaving `fields` to the shorthand, which has better hints and also takes builders. */
export const outlineSchema = apiFile(custom('a map of fields', isMap))
