import type { Schema } from '../../schema/tree.ts'
import { toJsonSchema } from '../json-schema/document.ts'
import type { Losses } from '../losses.ts'
import { ANYTHING, type Content, type Element } from './model.ts'

/** A string that is equal for two schemas that accept the same data. */
function signature(schema: Schema): string {
  return JSON.stringify(toJsonSchema(schema), (key, value) =>
    key === 'description' && typeof value === 'string' ? undefined : value,
  )
}

function merged([first, ...others]: readonly [Element, ...Element[]], losses: Losses): Element {
  const all = [first, ...others]
  const needsNil = all.some((element) => element.needsNil)
  const nil = { needsNil, nillable: needsNil || all.every((element) => element.nillable) }
  const texts = all.flatMap(({ content }) => (content.kind === 'text' ? [content.restrictions] : []))
  const areTexts = texts.length === all.length
  if (others.every(({ content }) => content === first.content)) return { ...first, ...nil }
  const shapes = new Set(
    areTexts ? texts.map((text) => JSON.stringify(text)) : all.map(({ schema }) => signature(schema)),
  )
  if (shapes.size === 1) return { ...first, ...nil }
  const rule = areTexts
    ? `that this is not of the type of another <${first.name}>`
    : `this, as another <${first.name}> has another type`
  for (const { path } of all) losses.report(path, rule)
  return { ...first, ...nil, content: areTexts ? { kind: 'text', restrictions: texts.flat() } : ANYTHING }
}

/**
 * The elements that stand among elements of any name. XSD 1.0 cannot list them beside a wildcard,
 * but a lax wildcard checks an element against the global one of its name.
 */
export function amongWildcards(contents: Iterable<Content>): Element[] {
  // A validator looks for global elements inside an element that it does not know, too.
  const inside = (content: Content) => (content.kind === 'record' ? content.children : [])
  return [...contents].flatMap((content) => {
    if (content.kind === 'record')
      return content.open ? [...content.children, ...content.unnamed.flatMap(inside)] : []
    if (content.kind !== 'entries') return []
    const item = content.item()
    return item.content.kind === 'anything' ? [] : [item, ...inside(item.content)]
  })
}

/** One global element for each name, which accepts whatever any element of that name accepts. */
export function globalElements(elements: readonly Element[], losses: Losses): Map<string, Element> {
  const byName = new Map<string, [Element, ...Element[]]>()
  for (const element of new Set(elements)) {
    if (!byName.get(element.name)?.push(element)) byName.set(element.name, [element])
  }
  return new Map([...byName].map(([name, group]) => [name, merged(group, losses)]))
}
