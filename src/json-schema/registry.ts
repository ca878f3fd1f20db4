import { dirname, relative, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { isMap } from '../formats/document.ts'
import { fromPointer, valueAt } from '../formats/json/pointer.ts'
import { type Path, quote, schemaError } from '../schema/issues.ts'
import { didYouMean } from '../schema/nearest.ts'
import { type Draft, declaredDraft, LATEST_DRAFT, metaSchemaAt } from './drafts.ts'
import { decoded, fileNameOf, findSchemaFile } from './files.ts'

/** A document, or a part of one that has an `$id` of its own. References are resolved against its address. */
export interface Resource {
  readonly address: string
  readonly root: unknown
  readonly draft: Draft
  /** The file that holds it. A schema that is given as an object may have none. */
  readonly file: string | undefined
  /** The resource that it is embedded in. */
  readonly outer?: Resource | undefined
  readonly anchors: Map<string, unknown>
  /** `$recursiveAnchor` counts as the dynamic anchor with the empty name. */
  readonly dynamicAnchors: Map<string, unknown>
}

/** Where a map or a list is written. */
export interface Location {
  readonly resource: Resource
  readonly parent?: Location | undefined
  readonly key?: string | number | undefined
}

const MAPS_OF_SCHEMAS = new Set([
  '$defs',
  'definitions',
  'properties',
  'patternProperties',
  'dependencies',
  'dependentSchemas',
])
const HOLDS_DATA = new Set(['const', 'enum', 'default', 'examples'])

export function pathOf({ parent, key }: Location): Path {
  return parent && key !== undefined ? [...pathOf(parent), key] : []
}

function splitFragment(reference: string): [address: string, fragment: string] {
  const at = reference.indexOf('#')
  return at === -1 ? [reference, ''] : [reference.slice(0, at), decoded(reference.slice(at + 1))]
}

/** Nothing is relative to an address such as a URN, so the file's address stands in for it. */
function absolute(
  reference: string,
  { address, file }: Pick<Resource, 'address' | 'file'>,
): string | undefined {
  for (const base of [address, fileAddress(file)]) {
    try {
      return new URL(reference, base).href
    } catch {}
  }
  return undefined
}

const fileAddress = (file: string | undefined) => (file === undefined ? 'schema:/' : pathToFileURL(file).href)

/** Knows the documents of one schema with their ids and anchors, and resolves references among them. */
export class Registry {
  readonly root: Resource
  readonly #resources = new Map<string, Resource>()
  readonly #locations = new Map<unknown, Location>()

  constructor(schema: unknown, file: string | undefined) {
    this.root = this.#addDocument(schema, fileAddress(file), file, LATEST_DRAFT)
  }

  locationOf(schema: unknown): Location | undefined {
    return this.#locations.get(schema)
  }

  /** What a reference leads to, and the resource that it names. Throws a `SchemaError` without a path. */
  resolve(reference: string, from: Resource): { target: unknown; resource: Resource; fragment: string } {
    const [address, fragment] = splitFragment(reference)
    const named = address === '' ? from : this.#resourceAt(address, from)
    const keys = fragment === '/' ? [] : fromPointer(fragment)
    // Generated schemas often give each part an `$id`, and still mean the whole document by "#".
    for (let resource: Resource | undefined = named; resource; resource = resource.outer) {
      const target = keys ? valueAt(resource.root, keys) : resource.anchors.get(fragment)
      if (target !== undefined) return { target, resource, fragment }
    }
    const siblings = keys ? Object.keys(Object(valueAt(named.root, keys.slice(0, -1)))) : named.anchors.keys()
    throw schemaError(
      `The reference ${quote(reference)} leads nowhere.`,
      didYouMean(keys?.at(-1) ?? fragment, siblings),
    )
  }

  #resourceAt(reference: string, from: Resource): Resource {
    const address = absolute(reference, from)
    if (address === undefined) throw schemaError(`The reference ${quote(reference)} is not a valid address.`)
    const resource = this.#resources.get(address) ?? this.#load(address, reference, from)
    this.#resources.set(address, resource)
    return resource
  }

  #load(address: string, reference: string, from: Resource): Resource {
    const meta = metaSchemaAt(address)
    if (meta) return this.#addDocument(meta, address, undefined, from.draft)
    let document = from
    while (document.outer) document = document.outer
    for (const { file: path, address: base } of new Set([document, this.root])) {
      const found =
        path === undefined ? undefined : findSchemaFile(address, reference, { path, address: base })
      if (!found) continue
      const own = fileAddress(found.path)
      const resource =
        this.#resources.get(own) ?? this.#addDocument(found.data, address, found.path, from.draft)
      this.#resources.set(own, resource)
      return resource
    }
    const isLocal = /^(?:file|schema):/.test(address)
    const message = `The schema refers to ${isLocal ? reference : address}, which was not found. Nothing is fetched.`
    if (from.file === undefined)
      throw schemaError(message, 'Give the option "file", and save that document beside it.')
    const name = isLocal ? decoded(reference) : fileNameOf(address).replace(/(?<!\.json|\.ya?ml)$/, '.json')
    throw schemaError(message, `Save it as ${relative('.', resolve(dirname(from.file), name))}.`)
  }

  #addDocument(root: unknown, address: string, file: string | undefined, inherited: Draft): Resource {
    const resource = this.#addResource(root, { address, file, draft: inherited })
    if (!this.#resources.has(address)) this.#resources.set(address, resource)
    this.#index(root, { resource }, true)
    return resource
  }

  #addResource(
    root: unknown,
    around: Pick<Resource, 'address' | 'file' | 'draft'>,
    outer?: Resource,
  ): Resource {
    const draft = declaredDraft(root) ?? around.draft
    const [id] = splitFragment(idOf(root, draft))
    const address = (id && absolute(id, around)) || around.address
    const resource = {
      address,
      root,
      draft,
      file: around.file,
      outer,
      anchors: new Map(),
      dynamicAnchors: new Map(),
    }
    if (!this.#resources.has(address)) this.#resources.set(address, resource)
    return resource
  }

  /** Unknown keywords are searched too, since schemas are kept under names such as `components`. */
  #index(value: unknown, at: Location, isSchema: boolean): void {
    if (typeof value !== 'object' || value === null || this.#locations.has(value)) return
    const location = isSchema && isMap(value) ? this.#identify(value, at) : at
    this.#locations.set(value, location)
    const isList = Array.isArray(value)
    for (const [key, inner] of Object.entries(value)) {
      if (typeof inner !== 'object' || (isSchema && HOLDS_DATA.has(key))) continue
      const below = { resource: location.resource, parent: location, key: isList ? Number(key) : key }
      this.#index(inner, below, !(isSchema && MAPS_OF_SCHEMAS.has(key)))
    }
  }

  /** Records the id and the anchors of a schema. */
  #identify(schema: Record<string, unknown>, at: Location): Location {
    const [id, fragment] = splitFragment(idOf(schema, at.resource.draft))
    const resource = id && at.parent ? this.#addResource(schema, at.resource, at.resource) : at.resource
    for (const name of [fragment, schema.$anchor, schema.$dynamicAnchor]) {
      if (name && typeof name === 'string' && !resource.anchors.has(name)) resource.anchors.set(name, schema)
    }
    if (typeof schema.$dynamicAnchor === 'string') resource.dynamicAnchors.set(schema.$dynamicAnchor, schema)
    if (schema.$recursiveAnchor === true && resource.root === schema) resource.dynamicAnchors.set('', schema)
    return resource === at.resource ? at : { ...at, resource }
  }
}

function idOf(schema: unknown, draft: Draft): string {
  const id = isMap(schema) ? (draft === 4 ? (schema.id ?? schema.$id) : schema.$id) : undefined
  return typeof id === 'string' ? id : ''
}
