import { resolve } from 'node:path'
import { setAccess } from './access.ts'
import { databaseHint, resolveDatabase } from './database-url.ts'
import { type Declaration, declare } from './declarations.ts'
import type { CoreDefinition } from './definition.ts'
import { finishResource } from './draft.ts'
import { addedKeys, type ModelExtension } from './extension.ts'
import { DEFAULT_LIMITS } from './limits.ts'
import { Links } from './links.ts'
import type { Auth, Model } from './model.ts'
import { checkNames, DEFAULT_API_NAME, StoredNames } from './names.ts'
import type { Place } from './place.ts'
import { connectRefs } from './refs.ts'
import { addForwardRelations, addInverseRelations } from './relations.ts'
import { buildResource } from './resource.ts'

function declareAll(definition: CoreDefinition, place: Place): Map<string, Declaration> {
  const entries = place.entries(definition.resources)
  const declared = entries.flatMap(([name, resource, at]) => {
    const declaration = declare(resource, at)
    return declaration ? [[name, declaration] as const] : []
  })
  // Without the fields of one resource, whatever names them would seem wrong too.
  return new Map(declared.length === entries.length ? declared : [])
}

function buildResources(declarations: Map<string, Declaration>, migrate: boolean, auth: Auth | undefined) {
  const parts = [...declarations].map(([name, declaration]) => ({
    declaration,
    resource: buildResource(name, declaration, { declarations, migrate }),
  }))
  const resources = new Map(parts.map(({ resource }) => [resource.name, resource]))
  const tableNames = migrate ? new StoredNames() : undefined
  const links = new Links(resources, tableNames)

  for (const { resource, declaration } of parts) {
    checkNames(resource, declaration, tableNames)
    setAccess(resource, declaration, auth)
    connectRefs(resource, declaration, resources)
    addForwardRelations(resource)
  }
  // The names that the file gives come before those that Kairos makes up.
  for (const { resource, declaration } of parts) links.addDeclared(resource, declaration)
  for (const { resource } of parts) addInverseRelations(resource, resources)
  for (const { resource } of parts) links.addInverseRelations(resource)

  const all = [...resources.values(), ...links.tables.values()]
  for (const resource of all) finishResource(resource)
  return { resources, tables: all.filter(({ source }) => !source) }
}

function buildOrigins(cors: CoreDefinition['cors'], place: Place): string[] {
  return place.each(cors).map(([origin, at]) => {
    if (origin !== '*' && !/^[a-z][a-z\d+.-]*:\/\/[^\s/*?#@]+\/?$/i.test(origin)) {
      at.fault(
        'Expected an origin, or "*".',
        'Write the scheme and the host alone, like https://app.example.com.',
      )
    }
    return origin
      .toLowerCase()
      .replace(/\/$/, '')
      .replace(/^(http:.*):80$|^(https:.*):443$/, '$1$2')
  })
}

/** The extensions that the definition turns on, each with its settings. */
function configureAll(definition: CoreDefinition, extensions: readonly ModelExtension[], place: Place) {
  const enabled = extensions
    .map((extension) => ({ extension, settings: extension.configure(definition, place) }))
    .filter(({ settings }) => settings !== undefined)
  if (typeof definition.auth === 'object' && !enabled.some(({ extension }) => extension.keys?.auth)) {
    const ways = Object.keys(addedKeys(extensions, 'auth')).join(' or ')
    place
      .at('auth')
      .fault('This names no way to authenticate.', `Add ${ways}, or write auth: none for an open API.`)
  }
  return enabled
}

/** Builds the model of a definition that has the right outline. It is valid only if `place` has no findings. */
export function buildModel(
  definition: CoreDefinition & { database: string },
  { directory, extensions }: { directory: string; extensions: readonly ModelExtension[] },
  place: Place,
): Model {
  const { migrate = true, hooks } = definition
  const database = resolveDatabase(definition.database, directory)
  if (database === undefined) {
    place.at('database').fault('This names no database that Kairos knows.', databaseHint(definition.database))
  }
  const auth = typeof definition.auth === 'object' ? 'features' : definition.auth
  const enabled = configureAll(definition, extensions, place)
  const { resources, tables } = buildResources(declareAll(definition, place.at('resources')), migrate, auth)
  const bookkeeping = enabled.flatMap(({ extension, settings }) => extension.tables?.(settings) ?? [])
  const limits = Object.entries(definition.limits ?? {}).filter(([, value]) => value !== undefined)
  return Object.freeze({
    name: definition.name ?? DEFAULT_API_NAME,
    description: definition.description,
    database: database ?? definition.database,
    migrate,
    hooks: hooks && resolve(directory, hooks),
    resources,
    tables: Object.freeze([...tables, ...bookkeeping]),
    auth,
    cors: buildOrigins(definition.cors, place.at('cors')),
    methodOverride: definition.methodOverride ?? false,
    trustProxy: Number(definition.trustProxy ?? 0),
    limits: Object.freeze({ ...DEFAULT_LIMITS, ...Object.fromEntries(limits) }),
    settings: new Map(enabled.map(({ extension, settings }) => [extension.name, settings])),
    secrets: enabled.flatMap(({ extension, settings }) => extension.secrets?.(settings) ?? []),
  })
}
