import type { AliasEvent, ScalarEvent } from 'js-yaml'
import { DEFAULT_LIMITS, isMap, type ReadOptions, setKey } from '../document.ts'
import { duplicateKey, faultAt, type Spot, tooDeep } from '../error.ts'
import { jsYaml } from '../library.ts'
import { Tagged } from '../tagged.ts'
import { ABSENT, anchorOf, type Cursor, EVENT, isMergeKey, type NodeEvent, STYLE, startOf } from './events.ts'
import { isApplicationTag, resolvePlain, TAG_FITS, TEXT_TAGS } from './scalar.ts'

/** The value of an anchor, and its size and depth once its aliases are expanded. */
interface Anchor {
  readonly value: unknown
  readonly nodes: number
  readonly height: number
}

/** Long text counts as several nodes. Otherwise a few aliases could expand to gigabytes. */
const CHARACTERS_PER_NODE = 64

/**
 * Turns events into values. The library's own constructor knows no paths for exact numbers, does not
 * count what aliases expand to, and names only one line of a duplicate key.
 */
export class Builder {
  readonly #text: string
  readonly #cursor: Cursor
  readonly #maxDepth: number
  readonly #maxNodes: number
  readonly #budget: ReadOptions['budget']
  readonly #keepText: () => boolean
  readonly #allowTags: boolean
  readonly #tagHint: string | undefined
  readonly #scalarText = jsYaml().getScalarValue
  readonly #anchors = new Map<string, Anchor>()
  readonly #path: (string | number)[] = []
  /** The offsets of the keys of every open map, and beside them their names. */
  readonly #keyStarts: number[] = []
  readonly #keyNames: string[] = []
  #nodes = 0
  #deepest = 0

  constructor(text: string, cursor: Cursor, options: ReadOptions) {
    const { maxDepth, maxNodes, exact, budget, allowTags = false, tagHint } = options
    this.#allowTags = allowTags
    this.#tagHint = tagHint
    this.#text = text
    this.#cursor = cursor
    this.#maxDepth = maxDepth ?? DEFAULT_LIMITS.maxDepth
    this.#maxNodes = maxNodes ?? DEFAULT_LIMITS.maxNodes
    this.#budget = budget
    this.#keepText = () => exact?.([...this.#path]) ?? false
  }

  document(root: NodeEvent): unknown {
    this.#anchors.clear()
    return this.#node(root)
  }

  #node(event: NodeEvent): unknown {
    if (event.type === EVENT.ALIAS) return this.#alias(event)
    const name = anchorOf(this.#text, event)
    if (name === undefined) return this.#content(event)
    const [nodes, deepest, depth] = [this.#nodes, this.#deepest, this.#path.length]
    this.#anchors.delete(name)
    this.#deepest = depth
    const value = this.#content(event)
    this.#anchors.set(name, { value, nodes: this.#nodes - nodes, height: this.#deepest - depth })
    this.#deepest = Math.max(deepest, this.#deepest)
    return value
  }

  #content(event: Exclude<NodeEvent, AliasEvent>): unknown {
    if (event.type === EVENT.SCALAR) return this.#scalar(event)
    this.#charge(event, 1, 1)
    const isList = event.type === EVENT.SEQUENCE
    const isStandard = event.tagStart === ABSENT || ['!', isList ? 'seq' : 'map'].includes(this.#tag(event))
    const tagged = isStandard ? undefined : this.#tagged(event)
    // What a tagged value holds is still read, since it may define anchors.
    const value = isList ? this.#list() : this.#map()
    return tagged ?? value
  }

  #alias(event: AliasEvent): unknown {
    const anchor = this.#anchors.get(anchorOf(this.#text, event) ?? '')
    if (!anchor) {
      throw faultAt(this.#spot(event), 'the alias has no anchor that ends before it', {
        hint: 'Define the anchor with & first, or put text that starts with * in quotes.',
      })
    }
    this.#charge(event, anchor.nodes, anchor.height)
    return anchor.value
  }

  #scalar(event: ScalarEvent): unknown {
    const source = this.#scalarText(this.#text, event)
    this.#charge(event, 1 + Math.floor(source.length / CHARACTERS_PER_NODE), 0)
    if (event.tagStart === ABSENT) {
      return event.style === STYLE.PLAIN ? resolvePlain(source, this.#spot(event), this.#keepText) : source
    }
    const tag = this.#tag(event)
    if (TEXT_TAGS.has(tag)) return source
    if (isApplicationTag(tag)) return this.#tagged(event)
    const value = resolvePlain(source, this.#spot(event), () => false)
    if (!TAG_FITS.get(tag)?.(value)) throw this.#wrongTag(event)
    return value
  }

  #list(): unknown[] {
    const list: unknown[] = []
    for (let event = this.#cursor.next(); event; event = this.#cursor.next()) {
      this.#path.push(list.length)
      list.push(this.#node(event))
      this.#path.pop()
    }
    return list
  }

  #map(): Record<string, unknown> | Tagged {
    const map: Record<string, unknown> = {}
    const firstKey = this.#keyNames.length
    let merged: Set<string> | undefined
    let tagged: Tagged | undefined
    for (let keyEvent = this.#cursor.next(); keyEvent; keyEvent = this.#cursor.next()) {
      const key = this.#key(keyEvent)
      const event = this.#cursor.next() ?? keyEvent
      if (isMergeKey(keyEvent, key)) {
        merged ??= new Set()
        tagged = this.#merge(map, event, merged) ?? tagged
        continue
      }
      if (Object.hasOwn(map, key) && !merged?.delete(key)) {
        const first = this.#keyStarts[this.#keyNames.indexOf(key, firstKey)] ?? 0
        throw duplicateKey(this.#spot(keyEvent), key, first)
      }
      this.#keyNames.push(key)
      this.#keyStarts.push(startOf(keyEvent))
      this.#path.push(key)
      setKey(map, key, this.#node(event))
      this.#path.pop()
    }
    this.#keyNames.length = this.#keyStarts.length = firstKey
    return tagged ?? map
  }

  /** A key stays as it is written: `1.10` and `007` are names, not numbers. */
  #key(event: NodeEvent): string {
    if (event.type === EVENT.SCALAR) {
      if (event.anchorStart !== ABSENT) this.#node(event)
      const key = this.#scalarText(this.#text, event)
      this.#charge(event, Math.floor(key.length / CHARACTERS_PER_NODE), 0)
      return key
    }
    const key = this.#node(event)
    if (typeof key !== 'object' || key === null) return String(key)
    throw faultAt(this.#spot(event), 'a key must be text, not a map or a list', {
      hint: 'Put text that starts with {{ or [ in quotes.',
    })
  }

  /** If a tagged value is merged in, nobody knows which keys the map has, so it is returned to stand for the map. */
  #merge(map: Record<string, unknown>, event: NodeEvent, merged: Set<string>): Tagged | undefined {
    const sources: unknown[] = []
    // The sources are read at the map's own path, since that is where their keys end up.
    if (event.type !== EVENT.SEQUENCE || event.anchorStart !== ABSENT) sources.push(this.#node(event))
    else for (let item = this.#cursor.next(); item; item = this.#cursor.next()) sources.push(this.#node(item))
    for (const source of sources.flat()) {
      if (source instanceof Tagged) return source
      if (!isMap(source)) throw faultAt(this.#spot(event), 'the merge key << needs a map or a list of maps')
      const keys = Object.keys(source)
      this.#budget?.spend(keys.length, this.#spot(event))
      for (const key of keys) {
        if (Object.hasOwn(map, key)) continue
        setKey(map, key, source[key])
        merged.add(key)
      }
    }
    return undefined
  }

  #charge(event: NodeEvent, nodes: number, height: number): void {
    const depth = this.#path.length + height
    if (depth > this.#maxDepth) throw tooDeep(this.#spot(event), this.#maxDepth)
    if (depth > this.#deepest) this.#deepest = depth
    this.#nodes += nodes
    if (this.#nodes <= this.#maxNodes) return
    const reason = `with its aliases expanded, the text is past the limit of ${this.#maxNodes} nodes`
    throw faultAt(this.#spot(event), reason, { code: 'limit', limit: 'maxNodes' })
  }

  #tag(event: Exclude<NodeEvent, AliasEvent>): string {
    return this.#text.slice(event.tagStart, event.tagEnd).replace(/^!!|^!<tag:yaml\.org,2002:(.*)>$/, '$1')
  }

  #tagged(event: Exclude<NodeEvent, AliasEvent>): Tagged {
    if (!isApplicationTag(this.#tag(event))) throw this.#wrongTag(event)
    if (this.#allowTags) return new Tagged(event.tagStart)
    throw this.#wrongTag(event, this.#tagHint)
  }

  #wrongTag(
    event: Exclude<NodeEvent, AliasEvent>,
    hint = 'Remove the tag, or put text that starts with ! in quotes.',
  ) {
    const spot = { text: this.#text, offset: event.tagStart }
    return faultAt(spot, 'the tag is unknown or does not fit its value', { hint })
  }

  #spot(event: NodeEvent): Spot {
    return { text: this.#text, offset: Math.max(0, startOf(event)) }
  }
}
