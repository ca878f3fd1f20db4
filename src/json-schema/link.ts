import { relative } from 'node:path'
import { isMap } from '../formats/document.ts'
import { formatPath, type Path, quote, SchemaError, schemaError } from '../schema/issues.ts'
import { checkArgument, type Rule, TEXT } from '../schema/options.ts'
import { getOwn } from '../schema/values.ts'
import { typeName } from '../schema/wording.ts'
import { assertionsOf, isInDraft, KEYS, LIST, MAP, withoutBigint } from './assertions.ts'
import { toRegExp } from './patterns.ts'
import { type Location, pathOf, Registry, type Resource } from './registry.ts'
import { ANYTHING, HOLDS_LIST, HOLDS_MAP, HOLDS_ONE, NOTHING, type Subschema } from './subschema.ts'

/** A schema with its references resolved. */
export interface Linked {
  readonly root: Subschema
  /** The subschemas that more than one way leads to. Every cycle has one. */
  readonly shared: ReadonlySet<Subschema>
  /** Every `pattern`, and every key of `patternProperties`. */
  readonly patterns: ReadonlyMap<string, RegExp>
}

/** What `$dynamicRef` leads to on one way through the schema, and the subschemas that were linked on it. */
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
    const read = <Value>(keyword: string, rule?: Rule) => {
      const value = isInDraft(keyword, draft) ? written[keyword] : undefined
      if (rule && value !== undefined) checkArgument(keyword, value, rule)
      return value as Value | undefined
    }
    const one = (value: unknown, ...path: Path) => this.#subschema(value, path, task)
    const list = (keyword: string) =>
      read<unknown[]>(keyword, LIST)?.map((item, index) => one(item, keyword, index))
    const entries = (keyword: string) => Object.entries(read<object>(keyword, MAP) ?? {})

    Object.assign(schema, assertionsOf(written, draft))
    const isTuple = Array.isArray(written.items)
    for (const keyword of HOLDS_ONE) {
      const name = isTuple && keyword === 'items' ? 'additionalItems' : keyword
      if (read(name) !== undefined) schema[keyword] = one(written[name], name)
    }
    for (const keyword of HOLDS_LIST) {
      const members = list(isTuple && keyword === 'prefixItems' ? 'items' : keyword)
      if (members) schema[keyword] = members
    }
    for (const keyword of HOLDS_MAP) {
      const members = entries(keyword).map(([key, value]) => [key, one(value, keyword, key)])
      if (members.length > 0) schema[keyword] = Object.fromEntries(members)
    }
    // Ajv skips a property of this name, but not a pattern that matches it.
    const proto = getOwn(schema.properties ?? {}, '__proto__')
    if (proto) schema.patternProperties = { ...schema.patternProperties, '^__proto__$': proto }
    // Before 2019-09, `dependencies` did the work of both `dependentRequired` and `dependentSchemas`.
    for (const keyword of ['dependencies', 'dependentRequired']) {
      for (const [key, value] of entries(keyword)) {
        if (Array.isArray(value) || keyword === 'dependentRequired') {
          if (!KEYS[1](value)) throw schemaError(`Expected ${KEYS[0]}.`, undefined, [keyword, key])
          schema.dependentRequired = { ...schema.dependentRequired, [key]: value }
        } else schema.dependentSchemas = { ...schema.dependentSchemas, [key]: one(value, keyword, key) }
      }
    }
    const also = (inner: Subschema) => {
      schema.allOf = [inner, ...(schema.allOf ?? [])]
    }
    for (const keyword of ['$ref', '$dynamicRef', '$recursiveRef']) {
      const reference = read<string>(keyword, TEXT)
      if (reference !== undefined) also(one(this.#target(keyword, reference, task), keyword))
    }
    if (written.const !== undefined) {
      if (schema.enum) also({ enum: schema.enum })
      schema.enum = [withoutBigint(written.const)]
    }
    // Ajv refuses to compile an empty list of options.
    if (schema.enum?.length === 0) {
      delete schema.enum
      also(NOTHING)
    }
    if (schema.pattern !== undefined) this.#compilePattern(schema.pattern, ['pattern'])
    for (const key of Object.keys(schema.patternProperties ?? {}))
      this.#compilePattern(key, ['patternProperties', key])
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
