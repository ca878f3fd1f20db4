import type { AST } from 'toml-eslint-parser'
import {
  DEFAULT_LIMITS,
  type Document,
  type Path,
  type Place,
  type ReadOptions,
  setKey,
} from '../document.ts'
import { duplicateKey, FormatError, tooDeep } from '../error.ts'
import { readNumber } from '../numbers.ts'
import { parseToml } from './parse.ts'

/** A map or a list that is being filled. */
interface Open {
  readonly data: Record<string, unknown> | unknown[]
  readonly places: Map<string, Place>
  readonly path: Path
}

const nameOf = (key: AST.TOMLBare | AST.TOMLQuoted) => (key.type === 'TOMLBare' ? key.name : key.value)

class Builder {
  readonly root: Open = { data: {}, places: new Map(), path: [] }
  readonly #text: string
  readonly #options: ReadOptions

  constructor(text: string, options: ReadOptions) {
    this.#text = text
    this.#options = options
  }

  add(entry: AST.TOMLTable | AST.TOMLKeyValue): void {
    if (entry.type === 'TOMLTable') this.#table(entry)
    else this.#pair(this.root, entry)
  }

  #table({ resolvedKey, range, key, body }: AST.TOMLTable): void {
    let table = this.root
    for (const [index, step] of resolvedKey.entries()) {
      const empty = typeof resolvedKey[index + 1] === 'number' ? [] : {}
      table = this.#enter(table, step, empty, { start: range[0], key: key.range[0] })
    }
    for (const pair of body) this.#pair(table, pair)
  }

  #pair(table: Open, { key, value }: AST.TOMLKeyValue): void {
    let parent = table
    for (const part of key.keys) {
      const [start] = part.range
      if (part === key.keys.at(-1)) this.#value(parent, nameOf(part), value, start)
      else parent = this.#enter(parent, nameOf(part), {}, { start, key: start })
    }
  }

  #value(parent: Open, step: string | number, node: AST.TOMLContentNode, key?: number): void {
    const place = { start: node.range[0], key }
    if (node.type === 'TOMLValue') {
      this.#set(parent, step, this.#scalar(node, parent, step), place)
    } else if (node.type === 'TOMLArray') {
      const list = this.#enter(parent, step, [], place)
      for (const [index, item] of node.elements.entries()) this.#value(list, index, item)
    } else {
      const table = this.#enter(parent, step, {}, place)
      for (const pair of node.body) this.#pair(table, pair)
    }
  }

  #scalar(node: AST.TOMLValue, parent: Open, step: string | number): unknown {
    // Dates stay text, as in the other formats, spelt as RFC 3339 prefers.
    if ('datetime' in node) return node.datetime.toUpperCase().replace(' ', 'T')
    if (!('number' in node) || /inf|nan/.test(node.number)) return node.value
    const keepText = () => this.#options.exact?.([...parent.path, step]) ?? false
    return readNumber(node.number, { text: this.#text, offset: node.range[0] }, keepText)
  }

  #set({ data, places }: Open, step: string | number, value: unknown, place: Place): void {
    if (Array.isArray(data)) data.push(value)
    else setKey(data, String(step), value)
    places.set(String(step), place)
  }

  /** The collection at `step`, which starts as `empty` if this is the first mention of it. */
  #enter(parent: Open, step: string | number, empty: Open['data'], place: Place): Open {
    const path = [...parent.path, step]
    const { maxDepth = DEFAULT_LIMITS.maxDepth } = this.#options
    if (path.length >= maxDepth) throw tooDeep({ text: this.#text, offset: place.start }, maxDepth)
    const known = parent.places.get(String(step))?.children
    if (known) return { data: Reflect.get(parent.data, step), places: known, path }
    const places = new Map<string, Place>()
    this.#set(parent, step, empty, { ...place, children: places })
    return { data: empty, places, path }
  }
}

function build(text: string, top: AST.TOMLTopLevelTable, options: ReadOptions): Document {
  const builder = new Builder(text, options)
  for (const entry of top.body) builder.add(entry)
  const { data, places } = builder.root
  return { data, places: () => ({ start: top.body[0]?.range[0] ?? 0, children: places }) }
}

const KEY = /^(?:"(?:[^"\\]|\\.)*"|'[^']*'|[\w-]+)/
const STAND_IN = 'the-second-of-two-equal-keys'

function besideStandIn({ children }: Place): Map<string, Place> | undefined {
  if (!children || children.has(STAND_IN)) return children
  for (const child of children.values()) {
    const found = besideStandIn(child)
    if (found) return found
  }
  return undefined
}

/** The parser names only the second of two equal keys. With that one renamed, the first shows beside it. */
function refuseDuplicate(text: string, offset: number, maxDepth: number): void {
  const written = KEY.exec(text.slice(offset, offset + 1000))?.[0] ?? ''
  const rest = text.slice(offset + written.length)
  const read = (source: string) => build(source, parseToml(source, maxDepth), { maxDepth }).places()
  // Cut off after its line, the text is rid of any further duplicates.
  for (const tail of [rest.split(/[\r\n]/, 1)[0], rest]) {
    let first: [name: string, offset: number | undefined]
    try {
      const [name = ''] = read(`${written} = 0`).children?.keys() ?? []
      first = [name, besideStandIn(read(text.slice(0, offset) + STAND_IN + tail))?.get(name)?.key]
    } catch (error) {
      if (error instanceof FormatError) continue
      throw error
    }
    if (first[1] !== undefined) throw duplicateKey({ text, offset }, first[0], first[1])
  }
}

/** TOML as data. Large integers become bigints, and dates stay text. */
export function readTomlDocument(text: string, options: ReadOptions = {}): Document {
  const maxDepth = options.maxDepth ?? DEFAULT_LIMITS.maxDepth
  const top = parseToml(text, maxDepth, (offset) => refuseDuplicate(text, offset, maxDepth))
  return build(text, top, options)
}
