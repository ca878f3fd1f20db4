import { createSchema } from '../../schema/create.ts'
import { type Core, isLeaf, itemsOf, unwrap } from '../../schema/inspect.ts'
import type { Path } from '../../schema/issues.ts'
import type { Bounds, Schema, StructNode } from '../../schema/tree.ts'
import { getOwn } from '../../schema/values.ts'
import { ANY_KEY, callbackRule, type Losses } from '../losses.ts'
import { isOpen, mayBeAbsent, requiredKeys } from '../presence.ts'
import { rulesOf } from '../rules.ts'
import { isXmlName } from './markup.ts'
import {
  ANYTHING,
  type Content,
  type Element,
  type EntriesContent,
  ITEM,
  type RecordContent,
} from './model.ts'
import { EMPTY, restrictionsOf } from './simple-types.ts'

const MAX_TYPES = 10_000
const ANY_VALUE: Core = createSchema({ kind: 'json' })

const hasRequiredKeys = (core: Core) => core.kind === 'struct' && requiredKeys(core, 'input').length > 0
const takesNull = (schema: Schema) => unwrap(schema).nullable || unwrap(schema).nullIsMissing

/** Whether a null cannot be written by leaving the element out. */
function isNullDistinct(schema: Schema): boolean {
  const { nullable, optional, nullIsMissing, default: fallback = null } = unwrap(schema)
  return nullable && !nullIsMissing && (!optional || fallback !== null)
}

/** Works out which XML Kairos reads as the data of a schema. */
export class ElementModel {
  readonly collections = new Map<string, RecordContent | EntriesContent>()
  readonly #ids = new Map<object, number>()
  readonly #pending: (() => void)[] = []
  readonly #losses: Losses
  readonly #prototypesAreLists: boolean

  constructor(losses: Losses, prototypesAreLists: boolean) {
    this.#losses = losses
    this.#prototypesAreLists = prototypesAreLists
  }

  /** The element that holds a whole document. A list is then its children. */
  wrapper(name: string, schema: Schema, path: Path): Element {
    const content = this.#content(this.#cores(schema, path), name, path, unwrap(schema).nullable)
    for (const work of this.#pending) work()
    this.#pending.length = 0
    return { name, path, schema, content, required: true, nillable: false }
  }

  #cores(schema: Schema, path: Path, seen = new Set<Schema>()): Core[] {
    if (seen.has(schema)) return []
    seen.add(schema)
    if (schema.kind === 'refine' || schema.kind === 'transform' || schema.kind === 'custom') {
      this.#losses.report(path, callbackRule(schema))
    }
    if (schema.kind === 'lazy') return this.#cores(schema.resolve(), path, seen)
    if (schema.kind === 'union') return schema.options.flatMap((option) => this.#cores(option, path, seen))
    if (schema.kind === 'custom') return [ANY_VALUE]
    return 'inner' in schema ? this.#cores(schema.inner, path, seen) : [schema]
  }

  /** The schema of the items, where `core` is written as repeated elements and in no other way. */
  #repeatedItems(core: Core): Schema | undefined {
    return core.kind === 'list' || this.#prototypesAreLists ? itemsOf(core) : undefined
  }

  #child(name: string, schema: Schema, path: Path): Element {
    const cores = this.#cores(schema, path)
    const lists = cores.filter((core) => this.#repeatedItems(core)) as Bounds[]
    const items = cores.flatMap((core) => this.#repeatedItems(core) ?? [])
    const singles = cores.filter((core) => !this.#repeatedItems(core))
    const inner = lists.length > 0 ? [...path, ANY_KEY] : path
    const all = [...singles, ...items.flatMap((item) => this.#cores(item, inner))]

    const isOptional = mayBeAbsent(schema, 'input')
    const takesNoItems = lists.some(({ min }) => !min)
    // An empty list of such items must be written as no element, because an empty element would lack their
    // required keys.
    const required = !isOptional && !(takesNoItems && all.some(hasRequiredKeys))
    if (!isOptional && !required) this.#losses.report(path, 'that this list is present')
    const nillable = [schema, ...items].some(takesNull)
    const needsNil = isNullDistinct(schema) || items.some(takesNull)
    // Kairos reads an empty element as missing, as null or as the empty list.
    const content = this.#content(all, name, inner, isOptional || nillable || takesNoItems)

    const [only] = cores.length === 1 ? lists : []
    if (!only && lists.some(({ min = 0, max }) => min > 1 || max !== undefined)) {
      this.#losses.report(path, 'the number of items')
    }
    const repeats = cores.some(itemsOf) ? { min: only?.min, max: only?.max } : undefined
    return { name, path, schema, content, required, nillable, needsNil, repeats }
  }

  #content(cores: readonly Core[], name: string, path: Path, mayBeEmpty: boolean): Content {
    if (cores.every(isLeaf)) {
      const restrictions = cores.flatMap((leaf) =>
        restrictionsOf(leaf, (rule) => this.#losses.report(path, rule)),
      )
      return { kind: 'text', restrictions: mayBeEmpty ? [...restrictions, EMPTY] : restrictions }
    }
    if (cores.some(({ kind }) => kind === 'json')) return ANYTHING
    for (const core of cores) if (!this.#ids.has(core)) this.#ids.set(core, this.#ids.size)
    const key = [...new Set(cores.map((core) => this.#ids.get(core)))].sort().join()
    const known = this.collections.get(key)
    if (known) return known
    const content = this.collections.size < MAX_TYPES ? this.#collection(cores, name, path) : undefined
    if (content) this.collections.set(key, content)
    else this.#losses.report(path, 'a choice between text, maps and lists')
    return content ?? ANYTHING
  }

  #collection(cores: readonly Core[], name: string, path: Path) {
    if (cores.every((core) => core.kind === 'struct')) return this.#record([...new Set(cores)], name, path)
    const [only] = cores
    return only && cores.length === 1 ? this.#entries(only, name, path) : undefined
  }

  #entries(core: Core, name: string, path: Path): EntriesContent | undefined {
    if (core.kind !== 'list' && core.kind !== 'dict') return undefined
    const schema = core.kind === 'list' ? core.items : core.values
    const inner = [...path, ANY_KEY]
    let item: Element | undefined
    const build = () => {
      item ??= this.#child(ITEM, schema, inner)
      return item
    }
    this.#pending.push(build)
    if (core.kind === 'dict' && core.keys) this.#losses.report(path, 'that the keys are integers')
    return {
      kind: 'entries',
      name,
      min: core.min,
      max: core.max,
      item: build,
      mayBeItem: itemsOf(core) !== undefined,
    }
  }

  /** Several structs become one record with the keys of them all. */
  #record(structs: readonly (Core & StructNode)[], name: string, path: Path): RecordContent {
    const open = structs.some((struct) => struct.rest || isOpen(struct, 'input'))
    const record: RecordContent = { kind: 'record', name, path, children: [], unnamed: [], open, mixed: open }
    if (structs.length > 1) this.#losses.report(path, 'that the keys all belong to one option of the choice')
    for (const rule of structs.flatMap(rulesOf)) this.#losses.report(path, `this: ${rule}`)
    if (structs.some(({ rest }) => rest))
      this.#losses.report([...path, ANY_KEY], 'the values of keys that are not named')
    this.#pending.push(() => {
      for (const key of new Set(structs.flatMap(({ fields }) => Object.keys(fields)))) {
        this.#addChild(record, key, fieldOfAny(structs, key), [...path, key])
      }
      for (const { rest } of structs)
        if (rest) record.unnamed.push(this.#child(ITEM, rest.values, [...path, ANY_KEY]).content)
    })
    return record
  }

  #addChild(record: RecordContent, key: string, schema: Schema, path: Path): void {
    if (!isXmlName(key)) {
      record.open = true
      record.unnamed.push(this.#child(ITEM, schema, path).content)
      this.#losses.report(path, 'a key that is no XML name, and so lets any element stand beside it')
    } else if (key === '_value') {
      record.mixed = true
      record.children.push({ ...this.#child(key, schema, path), required: false })
      this.#losses.report(path, 'text beside attributes or elements')
    } else {
      record.children.push(this.#child(key, schema, path))
    }
  }
}

function fieldOfAny(structs: readonly StructNode[], key: string): Schema {
  const options = structs.flatMap((struct): Schema[] => {
    const field = getOwn(struct.fields, key) ?? struct.rest?.values
    return field ? [field] : isOpen(struct, 'input') ? [ANY_VALUE] : []
  })
  const [only] = options
  const inner = only && options.length === 1 ? only : createSchema({ kind: 'union', options })
  return structs.every(({ fields }) => Object.hasOwn(fields, key))
    ? inner
    : createSchema({ kind: 'optional', inner })
}
