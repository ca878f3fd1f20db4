import { unwrap } from '../../schema/inspect.ts'
import { Names } from '../definitions.ts'
import type { Losses } from '../losses.ts'
import { valueText } from '../rules.ts'
import { keyField, mayBeAttribute, takesAll } from './keys.ts'
import { annotation, type Tag, tag, toXmlName } from './markup.ts'
import {
  type Content,
  type Element,
  type EntriesContent,
  ITEM,
  type RecordContent,
  type TextContent,
} from './model.ts'
import { inAnyOrder, MAX_ORDERED, occurs, wildcard } from './particles.ts'
import { anyOf, EMPTY } from './simple-types.ts'

const KEY_ATTRIBUTE = tag('attribute', { name: '_key', type: 'xsd:string' })
const ANY_ATTRIBUTE = tag('anyAttribute', { processContents: 'skip' })

/** Writes global elements, and the named types that they lead to. */
export class XsdWriter {
  readonly #names = new Names()
  readonly #typeNames = new Map<Content | string, string>()
  readonly #types: (() => Tag)[] = []
  readonly #globals: ReadonlyMap<string, Element>
  readonly #losses: Losses
  /** Whether there are global elements other than `item`, which could clash with the key of an entry. */
  readonly #hasNameClashes: boolean

  constructor(globals: ReadonlyMap<string, Element>, hasNameClashes: boolean, losses: Losses) {
    this.#globals = globals
    this.#hasNameClashes = hasNameClashes
    this.#losses = losses
  }

  declarations(): Tag[] {
    const tags = [...this.#globals.values()].map((element) => this.#element(element, {}, true))
    for (const write of this.#types) tags.push(write())
    return tags
  }

  #named(key: Content | string, wish: string, write: (name: string) => Tag): string {
    const known = this.#typeNames.get(key)
    if (known) return known
    const name = this.#names.take(toXmlName(wish))
    this.#typeNames.set(key, name)
    this.#types.push(() => write(name))
    return name
  }

  #simpleType({ restrictions }: TextContent, wish: string): string {
    const body = anyOf(restrictions)
    if (body.content.length === 0) return String(body.attributes.base)
    return this.#named(JSON.stringify(body), `${wish}Text`, (name) => tag('simpleType', { name }, [body]))
  }

  #type({ name: wish, content }: Element, isGlobal: boolean): string {
    if (content.kind === 'record')
      return this.#named(content, `${content.name}Type`, (name) => this.#record(content, name))
    if (content.kind === 'entries')
      return this.#named(content, `${content.name}Type`, (name) => this.#entries(content, name))
    if (content.kind === 'anything') {
      const parts = [wildcard('skip'), ANY_ATTRIBUTE]
      return this.#named(content, 'anything', (name) => tag('complexType', { name, mixed: true }, parts))
    }
    const base = this.#simpleType(content, wish)
    if (!isGlobal || wish !== ITEM) return base
    const keyed = tag('simpleContent', {}, [tag('extension', { base }, [KEY_ATTRIBUTE])])
    return this.#named(content, 'itemType', (name) => tag('complexType', { name }, [keyed]))
  }

  #element(element: Element, counts: Tag['attributes'] = {}, isGlobal = false): Tag {
    const { name, nillable } = element
    const { description, default: value } = unwrap(element.schema)
    const notes = annotation(
      description,
      value === undefined || value === null ? undefined : `Default: ${valueText(value)}`,
    )
    const keys = this.#keys(element)
    const attributes = {
      name,
      type: this.#type(element, isGlobal),
      ...counts,
      nillable: nillable || undefined,
    }
    return tag('element', attributes, [...notes, ...keys])
  }

  #keys({ content: record, needsNil, path }: Element): Tag[] {
    if (record.kind !== 'record') return []
    return record.children.flatMap((child) => {
      const xpath = keyField(record, child, this.#globals)
      if (!xpath) return []
      // An `xsd:key` would also refuse an element that has `xsi:nil`.
      if (needsNil) {
        this.#losses.report([...path, child.name], 'that this is present')
        return []
      }
      const name = this.#names.take(toXmlName(`${record.name}-needs-${child.name}`))
      return [tag('key', { name }, [tag('selector', { xpath: '.' }), tag('field', { xpath })])]
    })
  }

  #attributeType({ name, content }: Element): string {
    if (content.kind === 'anything') return 'xsd:string'
    return this.#simpleType(content.kind === 'text' ? content : { kind: 'text', restrictions: [EMPTY] }, name)
  }

  #record(record: RecordContent, name: string): Tag {
    const attributes = record.children.filter(mayBeAttribute).map((child) => {
      return tag('attribute', { name: child.name, type: this.#attributeType(child) })
    })
    if (record.mixed && !record.children.some(({ required }) => required)) {
      this.#losses.report(record.path, 'that this is more than text')
    }
    const parts = [this.#children(record), ...attributes, record.open ? ANY_ATTRIBUTE : KEY_ATTRIBUTE]
    return tag('complexType', { name, mixed: record.mixed || undefined }, parts)
  }

  /** The strictest content model that takes the children in any order. */
  #children(record: RecordContent): Tag {
    const { children, open } = record
    const needed = new Set(
      children.filter((child) => child.required && !keyField(record, child, this.#globals)),
    )
    if (takesAll(record)) {
      const elements = children.map((child) => this.#element(child, occurs(needed.has(child) ? 1 : 0, 1)))
      return tag('all', {}, elements)
    }
    const [only] = children
    if (!open && only && children.length === 1) return this.#loneList(only)
    for (const { path, repeats: { min = 0, max } = {} } of children) {
      if (min > 1 || max !== undefined) this.#losses.report(path, 'the number of items')
    }
    const ordered = open ? [] : [...needed].slice(0, MAX_ORDERED)
    for (const { path } of [...needed].slice(ordered.length))
      this.#losses.report(path, 'that this is present')
    if (open) return wildcard('lax')
    const free = children.filter((child) => !ordered.includes(child))
    return inAnyOrder(ordered, free.length > 0 ? [this.#group(record, free)] : [], (child) =>
      this.#element(child),
    )
  }

  /** Writes a list that has no siblings. Only then can XSD limit the number of its items. */
  #loneList(list: Element): Tag {
    const { min = 0, max } = list.repeats ?? {}
    if (!list.required && min > 1) this.#losses.report(list.path, 'the least number of items')
    return tag('sequence', {}, [
      this.#element(list, occurs(list.required ? min || 1 : 0, max === 0 ? 1 : max)),
    ])
  }

  /** A reference to a choice between some children of a record. */
  #group(record: RecordContent, members: readonly Element[]): Tag {
    const ref = this.#named(`${this.#typeNames.get(record)} others`, `${record.name}Others`, (name) => {
      const elements = members.map((member) => this.#element(member))
      return tag('group', { name }, [tag('choice', {}, elements)])
    })
    return tag('group', { ref })
  }

  #entries({ item: itemOf, min = 0, max, mayBeItem }: EntriesContent, name: string): Tag {
    const { path, content } = itemOf()
    const isText = content.kind === 'text'
    const checked = content.kind === 'record' || (content.kind !== 'anything' && !this.#hasNameClashes)
    if (content.kind !== 'anything') {
      const typed =
        content.kind === 'record' ? `that required keys are present in an entry` : 'the type of an entry'
      this.#losses.report(path, checked ? `${typed}, unless it is written as <${ITEM}>` : typed)
    }
    // Entries cannot be counted by the children, since the element may itself be an item, or a key may be
    // repeated.
    if (min > 0 || max !== undefined)
      this.#losses.report(
        path.slice(0, -1),
        isText ? 'every way to give too few or too many entries' : 'the number of entries',
      )
    const counts = isText && !itemOf().repeats ? { min, max } : {}
    const parts = [wildcard(checked ? 'lax' : 'skip', counts), ANY_ATTRIBUTE]
    return tag(
      'complexType',
      { name, mixed: (mayBeItem && (content.kind !== 'record' || content.mixed)) || undefined },
      parts,
    )
  }
}
