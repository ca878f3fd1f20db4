import type { Place } from '../document.ts'
import { jsYaml } from '../library.ts'
import { ABSENT, anchorOf, type Cursor, EVENT, isMergeKey, type NodeEvent, STYLE, startOf } from './events.ts'

/** Where each value of a document is written. What an alias brings in is placed at its anchor. */
export function yamlPlaces(text: string, cursor: Cursor): Place {
  const { getScalarValue } = jsYaml()
  const anchors = new Map<string, { place: Place; event: NodeEvent }>()
  const lists = new WeakSet<object>()
  // A value that is left out has no offset, so it takes that of whatever came before it.
  let latest = 0

  function node(event: NodeEvent, key?: number): Place {
    const start = startOf(event) === ABSENT ? latest : valueStart(event)
    latest = start
    const anchor = anchorOf(text, event)
    if (event.type === EVENT.ALIAS) return { start, key, children: anchors.get(anchor ?? '')?.place.children }
    const children = event.type === EVENT.SCALAR ? undefined : event.type === EVENT.MAPPING ? map() : list()
    const place = { start, key, children }
    if (anchor !== undefined) anchors.set(anchor, { place, event })
    return place
  }

  /** The events of a block scalar point at its first line, indentation included. */
  function valueStart(event: NodeEvent): number {
    const isBlock = event.type === EVENT.SCALAR && event.style >= STYLE.LITERAL_BLOCK
    return startOf(event) + (isBlock && event.valueEnd > event.valueStart ? Math.max(0, event.indent) : 0)
  }

  function list(): Map<string, Place> {
    const children = new Map<string, Place>()
    for (let event = cursor.next(); event; event = cursor.next()) {
      if (startOf(event) === ABSENT && children.size > 0) latest = nextDash()
      children.set(String(children.size), node(event))
    }
    lists.add(children)
    return children
  }

  function nextDash(): number {
    const dash = /(?<=[\r\n] *)-(?!\S)/y
    for (let at = text.indexOf('-', latest + 1); at !== -1; at = text.indexOf('-', at + 1)) {
      dash.lastIndex = at
      if (dash.test(text)) return at
    }
    return latest
  }

  function map(): Map<string, Place> {
    const children = new Map<string, Place>()
    for (let keyEvent = cursor.next(); keyEvent; keyEvent = cursor.next()) {
      const { start } = node(keyEvent)
      const named =
        keyEvent.type === EVENT.ALIAS ? anchors.get(anchorOf(text, keyEvent) ?? '')?.event : keyEvent
      const key = named?.type === EVENT.SCALAR ? getScalarValue(text, named) : ''
      const place = node(cursor.next() ?? keyEvent, start)
      if (isMergeKey(keyEvent, key)) merge(children, place)
      else children.set(key, place)
    }
    return children
  }

  function merge(into: Map<string, Place>, { children }: Place): void {
    for (const [key, place] of children ?? []) {
      if (children && lists.has(children)) merge(into, place)
      else if (!into.has(key)) into.set(key, place)
    }
  }

  const root = cursor.next()
  return root ? node(root) : { start: 0 }
}
