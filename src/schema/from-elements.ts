import { fromText } from './from-text.ts'
import { type Core, childOf, coresOf, hasCallbacks, isLeaf, itemsOf, unwrap } from './inspect.ts'
import { json } from './leaf-builders.ts'
import type { Schema } from './tree.ts'
import { validate } from './validate.ts'

/** How to look into the elements of a document, such as XML, that holds only text. */
export interface ElementView<Element> {
  /** The text of an element that holds nothing else; undefined where it has attributes or children. */
  text(element: Element): string | undefined
  /** All that an element holds, its text too, grouped by key. */
  entries(element: Element): ReadonlyMap<string, readonly Element[]>
}

/** Data that is still to be validated, and the elements that it came from. */
export interface Reading<Element> {
  readonly data: unknown
  /** For a list of repeated elements, the first. */
  readonly element: Element
  /** By key, or by index as text. A leaf has none. */
  readonly children?: ReadonlyMap<string, Reading<Element>>
  /** Earlier elements of the same key, which this one replaced. */
  readonly overwritten?: readonly Element[]
  /** Set beside `overwritten`, if the schema allows any value in this place. */
  readonly isUntyped?: true
}

/** One way to read an element. It is run only if the earlier ways give invalid data. */
type Attempt<Element> = () => Reading<Element>

const UNKNOWN = json()

const acceptsMap = (core: Core) => !isLeaf(core) && core.kind !== 'list'

/** The first reading that is valid, or else the first of all. A schema with user callbacks is not run. */
function firstValid<Element>(schema: Schema, attempts: Attempt<Element>[]): Reading<Element> | undefined {
  let first: Reading<Element> | undefined
  for (const attempt of attempts) {
    const reading = attempt()
    if (attempts.length === 1 || hasCallbacks(schema) || validate(schema, reading.data).ok) return reading
    first ??= reading
  }
  return first
}

class ElementReader<Element> {
  readonly #view: ElementView<Element>
  /**
   * Caches readings, because nested unions would otherwise read the same elements an exponential number of
   * times.
   */
  readonly #known = new Map<Schema, Map<Element, Reading<Element>>>()

  constructor(view: ElementView<Element>) {
    this.#view = view
  }

  one(schema: Schema, element: Element): Reading<Element> {
    const text = this.#view.text(element)
    if (text !== undefined) return this.#leaf(schema, element, text)
    const known = this.#known.get(schema) ?? new Map<Element, Reading<Element>>()
    const reading = known.get(element) ?? this.#branch(schema, element)
    this.#known.set(schema, known.set(element, reading))
    return reading
  }

  #leaf(schema: Schema, element: Element, text: string): Reading<Element> {
    const attempts = coresOf(schema).flatMap((core): Attempt<Element>[] => {
      if (core.kind === 'struct' && Object.hasOwn(core.fields, '_value') && text.trim() !== '') {
        return [() => this.#map(core, element)]
      }
      if (core.kind !== 'struct' && core.kind !== 'dict' && core.kind !== 'list') {
        return [() => ({ element, data: fromText(schema, text, { json: false }) })]
      }
      const data = core.kind === 'list' ? [] : {}
      return text.trim() === '' ? [() => ({ element, data, children: new Map() })] : []
    })
    return firstValid(schema, attempts) ?? { element, data: text }
  }

  #branch(schema: Schema, element: Element): Reading<Element> {
    const groups = [...this.#view.entries(element).values()]
    const attempts = coresOf(schema).flatMap((core): Attempt<Element>[] => {
      const items = itemsOf(core)
      const asMap = () => this.#map(core, element)
      if (!items) return acceptsMap(core) ? [asMap] : []
      const asList = () => this.#list(items, element, groups.flat())
      if (core.kind === 'list') return groups.length === 1 ? [asList] : []
      const repeats = groups.some((group) => group.length > 1)
      return repeats && !coresOf(items).some(({ kind }) => kind === 'list') ? [asList] : [asMap]
    })
    return firstValid(schema, attempts) ?? this.#map(UNKNOWN, element)
  }

  /** Reads all the elements of one key. Returns undefined for an empty element that should count as missing. */
  #group(schema: Schema, elements: readonly Element[]): Reading<Element> | undefined {
    const [first] = elements
    const last = elements.at(-1)
    if (first === undefined || last === undefined) return undefined
    const cores = coresOf(schema)
    const lists = cores.flatMap((core) => itemsOf(core) ?? [])
    const repeated = lists.map((items) => () => this.#list(items, first, elements))
    if (elements.length > 1) {
      const isUntyped = cores.some(({ kind }) => kind === 'json') || undefined
      return (
        firstValid(schema, repeated) ?? {
          ...this.one(schema, last),
          overwritten: elements.slice(0, -1),
          isUntyped,
        }
      )
    }
    const single = () => this.one(schema, first)
    if (this.#view.text(first) === '') {
      const reading = single()
      const isMeaningless = reading.data === '' && !cores.some(acceptsEmptyText)
      return schema === UNKNOWN || (isMeaningless && unwrap(schema).optional) ? undefined : reading
    }
    const isItem = cores.every((core) => itemsOf(core) && !this.#mayWrap(core, first))
    return firstValid(schema, isItem ? [...repeated, single] : [single, ...repeated])
  }

  /** Whether a lone element looks like `<tags><tag>…</tag></tags>`, rather than like one item. */
  #mayWrap(core: Core, element: Element): boolean {
    const text = this.#view.text(element)
    if (text !== undefined) return text.trim() === ''
    const keys = [...this.#view.entries(element).keys()]
    const itemCores = coresOf(itemsOf(core) ?? UNKNOWN)
    const isNamed = (key: string) =>
      itemCores.some((item) => (item.kind === 'struct' || core.kind === 'list') && childOf(item, key))
    return (core.kind !== 'list' || keys.length === 1) && !keys.some(isNamed)
  }

  #map(core: Core, element: Element): Reading<Element> {
    const children = new Map<string, Reading<Element>>()
    for (const [key, elements] of this.#view.entries(element)) {
      const child = this.#group(childOf(core, key) ?? UNKNOWN, elements)
      if (child) children.set(key, child)
    }
    return {
      element,
      children,
      data: Object.fromEntries([...children].map(([key, { data }]) => [key, data])),
    }
  }

  #list(items: Schema, element: Element, elements: readonly Element[]): Reading<Element> {
    const readings = elements.map((item) => this.one(items, item))
    const children = new Map(readings.map((reading, index) => [String(index), reading]))
    return { element, children, data: readings.map(({ data }) => data) }
  }
}

const acceptsEmptyText = (core: Core) => !hasCallbacks(core) && validate(core, '').ok

/**
 * Reads an element as the data that `schema` wants. Text is read as the type wanted in its place, and a list
 * is either repeated elements or the children of one. Elsewhere the last element of a key replaces the others.
 */
export function fromElement<Element>(
  schema: Schema,
  element: Element,
  view: ElementView<Element>,
): Reading<Element> {
  return new ElementReader(view).one(schema, element)
}
