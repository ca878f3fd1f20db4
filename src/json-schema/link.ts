import { relative } from 'node:path'
import { isMap } from '../formats/document.ts'
import { formatPath, type Path, quote, SchemaError, schemaError } from '../schema/issues.ts'
import { checkArgument, TEXT } from '../schema/options.ts'
import { getOwn, setOwn } from '../schema/values.ts'
import { typeName } from '../schema/wording.ts'
import { assertionsOf, isInDraft, isKeyList, LIST, MAP, withoutBigint } from './assertions.ts'
import { toRegExp } from './patterns.ts'
import { type Location, pathOf, Registry, type Resource } from './registry.ts'
import { ANYTHING, HOLDS_LIST, HOLDS_MAP, HOLDS_ONE, NOTHING, type Subschema } from './subschema.ts'

/** A schema with its references resolved. */
export interface Linked {
  readonly root: Subschema
  /** The subschemas that are used in more than one place. Every cycle includes one. */
  readonly shared: ReadonlySet<Subschema>
  /** Every `pattern`, and every key of `patternProperties`. */
  readonly patterns: ReadonlyMap<string, RegExp>
}

/** What `$dynamicRef` leads to on one path through the schema, and the subschemas that were linked on that path. */
interface Scope {
  readonly anchors: ReadonlyMap<string, unknown>
  readonly linked: Map<unknown, Subschema>
  readonly inner: Map<Resource, Scope>
}

/** A subschema that is still to be filled in. */
interface Task {
  readonly written: Record<string, unknown>
  readonly schema: Subschema
  readonly location: Location
  readonly scope: Scope
  readonly parent: Task | undefined
}

const newScope = (anchors: Scope['anchors']): Scope => ({ anchors, linked: new Map(), inner: new Map() })

/** The outermost resource that defines a dynamic anchor decides what it means. */
function enter(scope: Scope, resource: Resource): Scope {
  if (resource.dynamicAnchors.size === 0) return scope
  const anchors = new Map([...resource.dynamicAnchors, ...scope.anchors])
  if (anchors.size === scope.anchors.size) return scope
  const inner = scope.inner.get(resource) ?? newScope(anchors)
  scope.inner.set(resource, inner)
  return inner
}

const REFERENCES = ['$ref', '$dynamicRef', '$recursiveRef'] as const

const isAmong = <Name extends string>(names: readonly Name[], name: string): name is Name =>
  names.includes(name as Name)

/** What 2020-12 calls a keyword. Before that, a tuple was a list under `items`, with `additionalItems` for the rest. */
function modernName(keyword: string, { items }: Record<string, unknown>): string {
  if (keyword === 'dependencies') return 'dependentSchemas'
  if (!Array.isArray(items)) return keyword
  return keyword === 'items' ? 'prefixItems' : keyword === 'additionalItems' ? 'items' : keyword
}

function alsoRequire(schema: Subschema, inner: Subschema): void {
  schema.allOf = [inner, ...(schema.allOf ?? [])]
}

function below(path: Path, error: unknown): unknown {
  if (!(error instanceof SchemaError)) return error
  return new SchemaError(error.issues.map((issue) => ({ ...issue, path: [...path, ...issue.path] })))
}

class Linker {
  readonly #registry: Registry
  /** A queue, because a long chain of references would overflow the call stack. */
  readonly #tasks: Task[] = []
  readonly #shared = new Set<Subschema>()
  readonly #patterns = new Map<string, RegExp>()

  constructor(registry: Registry) {
    this.#registry = registry
  }

  link(): Linked {
    const resource = this.#registry.root
    const root = this.#subschema(resource.root, [], { location: { resource }, scope: newScope(new Map()) })
    for (const task of this.#tasks) {
      try {
        this.#fill(task)
      } catch (error) {
        throw this.#located(error, task)
      }
    }
    return { root, shared: this.#shared, patterns: this.#patterns }
  }

  #subschema(written: unknown, path: Path, from: Task | Pick<Task, 'location' | 'scope'>): Subschema {
    if (typeof written === 'boolean') return written ? ANYTHING : NOTHING
    if (!isMap(written)) {
      const hint = typeof written === 'string' ? `Write { "type": ${quote(written)} } for a type.` : undefined
      throw schemaError(`Expected a schema, found ${typeName(written)}.`, hint, path)
    }
    const location = this.#registry.locationOf(written) ?? from.location
    const scope = enter(from.scope, location.resource)
    const known = scope.linked.get(written)
    if (known) this.#shared.add(known)
    if (known) return known
    const schema = {}
    scope.linked.set(written, schema)
    this.#tasks.push({ written, schema, location, scope, parent: 'written' in from ? from : undefined })
    return schema
  }

  #fill(task: Task): void {
    const { written, schema } = task
    const { draft } = task.location.resource
    if (draft < 4)
      throw schemaError('This draft is too old.', 'Kairos reads draft-04 to 2020-12.', ['$schema'])
    Object.assign(schema, assertionsOf(written, draft))
    for (const [keyword, value] of Object.entries(written)) {
      if (value !== undefined && isInDraft(keyword, draft)) this.#addApplicator(keyword, value, task)
    }
    if (written.const !== undefined) {
      if (schema.enum) alsoRequire(schema, schema.enum.length > 0 ? { enum: schema.enum } : NOTHING)
      schema.enum = [withoutBigint(written.const)]
    }
    // Ajv refuses to compile an empty list of options.
    if (schema.enum?.length === 0) {
      delete schema.enum
      alsoRequire(schema, NOTHING)
    }
    // Ajv skips a property of this name, but not a pattern that matches it.
    const proto = schema.properties && getOwn(schema.properties, '__proto__')
    if (proto) schema.patternProperties = { ...schema.patternProperties, '^__proto__$': proto }
    if (schema.pattern !== undefined) this.#compilePattern(schema.pattern, ['pattern'])
    for (const key of Object.keys(schema.patternProperties ?? {}))
      this.#compilePattern(key, ['patternProperties', key])
  }

  /** Adds a keyword that holds schemas or refers to one. Any other is ignored. */
  #addApplicator(keyword: string, value: unknown, task: Task): void {
    const { schema } = task
    const name = modernName(keyword, task.written)
    const nested = (inner: unknown, ...path: Path) => this.#subschema(inner, [keyword, ...path], task)
    if (isAmong(HOLDS_ONE, name)) {
      schema[name] = nested(value)
    } else if (isAmong(HOLDS_LIST, name)) {
      checkArgument(keyword, value, LIST)
      schema[name] = [
        ...(schema[name] ?? []),
        ...(value as unknown[]).map((inner, index) => nested(inner, index)),
      ]
    } else if (isAmong(REFERENCES, name)) {
      checkArgument(keyword, value, TEXT)
      alsoRequire(schema, nested(this.#target(keyword, String(value), task)))
    } else if (isAmong(HOLDS_MAP, name) || name === 'dependentRequired') {
      checkArgument(keyword, value, MAP)
      for (const [key, inner] of Object.entries(Object(value))) {
        // Before 2019-09, `dependencies` did the work of both `dependentRequired` and `dependentSchemas`.
        if (name === 'dependentRequired' || (keyword === 'dependencies' && Array.isArray(inner))) {
          if (!isKeyList(inner)) throw schemaError('Expected a list of keys.', undefined, [keyword, key])
          schema.dependentRequired ??= {}
          setOwn(schema.dependentRequired, key, inner)
        } else {
          schema[name] ??= {}
          setOwn(schema[name], key, nested(inner, key))
        }
      }
    }
  }

  #target(keyword: string, reference: string, { location, scope }: Task): unknown {
    try {
      const { target, resource, fragment } = this.#registry.resolve(reference, location.resource)
      const isDynamic = keyword !== '$ref' && resource.dynamicAnchors.has(fragment)
      return (isDynamic && scope.anchors.get(fragment)) || target
    } catch (error) {
      throw below([keyword], error)
    }
  }

  #compilePattern(source: string, path: Path): void {
    const pattern = this.#patterns.get(source) ?? toRegExp(source)
    if (!pattern) throw schemaError('The pattern is not a valid regular expression.', undefined, path)
    this.#patterns.set(source, pattern)
  }

  /** A fault in another file is shown at the reference that leads there, and names its own place. */
  #located(error: unknown, task: Task): unknown {
    const own = below(pathOf(task.location), error)
    const { file } = task.location.resource
    if (!(own instanceof SchemaError) || file === undefined || file === this.#registry.root.file) return own
    let origin = task
    while (origin.parent && origin.location.resource.file !== this.#registry.root.file) origin = origin.parent
    const issues = own.issues.map((issue) => ({
      ...issue,
      path: [...pathOf(origin.location), '$ref'],
      message: `In ${relative('.', file)}, at ${formatPath(issue.path)}: ${issue.message}`,
    }))
    return new SchemaError(issues)
  }
}

/** Resolves the references of a schema, and checks each part that they reach. Throws a `SchemaError`. */
export function link(schema: unknown, file: string | undefined): Linked {
  return new Linker(new Registry(schema, file)).link()
}
