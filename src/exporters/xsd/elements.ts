import { createSchema } from '../../schema/create.ts'
import { isLeaf } from '../../schema/from-text.ts'
import { type Core, unwrap } from '../../schema/inspect.ts'
import type { Path } from '../../schema/issues.ts'
import type { Bounds, DictNode, Schema, StructNode } from '../../schema/tree.ts'
import { getOwn } from '../../schema/values.ts'
import { ANY_KEY, callbackRule, type Losses } from '../losses.ts'
import { isOpen, mayBeAbsent } from '../presence.ts'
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

const takesLists = ({ lists }: DictNode) => lists === 'keep' || lists === 'asMap'
const takesNull = (schema: Schema) => unwrap(schema).nullable || unwrap(schema).nullIsMissing

/** Works out which XML Kairos reads as the data of a schema. */
export class ElementModel {
  readonly collections = new Map<string, RecordContent | EntriesContent>()
  private readonly ids = new Map<object, number>()
  private readonly pending: (() => void)[] = []
  private readonly losses: Losses
  private readonly prototypesAreLists: boolean

  constructor(losses: Losses, prototypesAreLists: boolean) {
    this.losses = losses
    this.prototypesAreLists = prototypesAreLists
  }

  /** The element that holds a whole document. A list is then its children. */
  wrapper(name: string, schema: Schema, path: Path): Element {
    const content = this.content(this.cores(schema, path), name, path, unwrap(schema).nullable)
    for (const work of this.pending) work()
    this.pending.length = 0
    return { name, path, schema, content, required: true, nillable: false }
  }

  private cores(schema: Schema, path: Path, seen = new Set<Schema>()): Core[] {
    if (seen.has(schema)) return []
    seen.add(schema)
    if (schema.kind === 'refine' || schema.kind === 'transform' || schema.kind === 'custom') {
      this.losses.report(path, callbackRule(schema))
    }
    if (schema.kind === 'lazy') return this.cores(schema.resolve(), path, seen)
    if (schema.kind === 'union') return schema.options.flatMap((option) => this.cores(option, path, seen))
    if (schema.kind === 'custom') return [ANY_VALUE]
    return 'inner' in schema ? this.cores(schema.inner, path, seen) : [schema]
  }

  private itemsOf(core: Core): Schema | undefined {
    if (core.kind === 'list') return core.items
    return core.kind === 'dict' && this.prototypesAreLists && takesLists(core) ? core.values : undefined
  }

  private child(name: string, schema: Schema, path: Path): Element {
    const cores = this.cores(schema, path)
    const lists = cores.filter((core) => this.itemsOf(core)) as Bounds[]
    const items = cores.flatMap((core) => this.itemsOf(core) ?? [])
    const single = cores.filter((core) => !this.itemsOf(core))
    const inner = lists.length > 0 ? [...path, ANY_KEY] : path
    const all = [...single, ...items.flatMap((item) => this.cores(item, inner))]
    const required = !mayBeAbsent(schema, 'input')
    const nillable = [schema, ...items].some(takesNull)
    // Kairos reads an empty element as missing, as null or as the empty list.
    const mayBeEmpty = !required || nillable || lists.some(({ min }) => !min)
    const content = this.content(all, name, inner, mayBeEmpty)
    const [only] = cores.length === 1 ? lists : []
    if (!only && lists.some(({ min = 0, max }) => min > 1 || max !== undefined))
      this.losses.report(path, 'the number of items')
    const isRepeated = lists.length > 0 || single.some((core) => core.kind === 'dict' && takesLists(core))
    const repeats = isRepeated ? { min: only?.min, max: only?.max } : undefined
    return { name, path, schema, content, required, nillable, repeats }
  }

  private content(cores: readonly Core[], name: string, path: Path, mayBeEmpty: boolean): Content {
    const [first] = cores
    if (cores.every(isLeaf)) {
      const restrictions = cores.flatMap((leaf) =>
        restrictionsOf(leaf, (rule) => this.losses.report(path, rule)),
      )
      return { kind: 'text', restrictions: mayBeEmpty ? [...restrictions, EMPTY] : restrictions }
    }
    if (cores.some(({ kind }) => kind === 'json')) return ANYTHING
    for (const core of cores) if (!this.ids.has(core)) this.ids.set(core, this.ids.size)
    const key = [...new Set(cores.map((core) => this.ids.get(core)))].sort().join()
    const known = this.collections.get(key)
    if (known) return known
    let content: RecordContent | EntriesContent | undefined
    if (this.collections.size >= MAX_TYPES) content = undefined
    else if (cores.every((core) => core.kind === 'struct'))
      content = this.record([...new Set(cores)], name, path)
    else if (cores.length === 1 && first) content = this.entries(first, name, path)
    if (content) this.collections.set(key, content)
    else this.losses.report(path, 'a choice between text, maps and lists')
    return content ?? ANYTHING
  }

  private entries(core: Core, name: string, path: Path): EntriesContent | undefined {
    if (core.kind !== 'list' && core.kind !== 'dict') return undefined
    const schema = core.kind === 'list' ? core.items : core.values
    const inner = [...path, ANY_KEY]
    let item: Element | undefined
    const build = () => {
      item ??= this.child(ITEM, schema, inner)
      return item
    }
    this.pending.push(build)
    if (core.kind === 'dict' && core.keys) this.losses.report(path, 'that the keys are integers')
    return {
      kind: 'entries',
      name,
      min: core.min,
      max: core.max,
      item: build,
      mayBeItem: core.kind === 'list' || takesLists(core),
    }
  }

  /** Several structs become one record with the keys of them all. */
  private record(structs: readonly (Core & StructNode)[], name: string, path: Path): RecordContent {
    const open = structs.some((struct) => struct.rest || isOpen(struct, 'input'))
    const record: RecordContent = { kind: 'record', name, path, children: [], unnamed: [], open, mixed: open }
    if (structs.length > 1) this.losses.report(path, 'that the keys all belong to one option of the choice')
    for (const rule of structs.flatMap(rulesOf)) this.losses.report(path, `this: ${rule}`)
    if (structs.some(({ rest }) => rest))
      this.losses.report([...path, ANY_KEY], 'the values of keys that are not named')
    this.pending.push(() => {
      for (const key of new Set(structs.flatMap(({ fields }) => Object.keys(fields)))) {
        this.addChild(record, key, fieldOfAny(structs, key), [...path, key])
      }
      for (const { rest } of structs)
        if (rest) record.unnamed.push(this.child(ITEM, rest.values, [...path, ANY_KEY]).content)
    })
    return record
  }

  private addChild(record: RecordContent, key: string, schema: Schema, path: Path): void {
    if (!isXmlName(key)) {
      record.open = true
      record.unnamed.push(this.child(ITEM, schema, path).content)
      this.losses.report(path, 'a key that is no XML name, and so lets any element stand beside it')
    } else if (key === '_value') {
      record.mixed = true
      record.children.push({ ...this.child(key, schema, path), required: false })
      this.losses.report(path, 'text beside attributes or elements')
    } else {
      record.children.push(this.child(key, schema, path))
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
