import { isMap } from '../../formats/document.ts'
import type { Resource } from '../../model/model.ts'
import { listOf, struct } from '../../schema/builders.ts'
import type { Schema } from '../../schema/tree.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { visibleFields } from '../query/names.ts'
import { type View, wholeView } from '../query/view.ts'

/** The rows of an answer that is a list, which is that to a `GET` of one or to a `POST` of one. */
export function listedRows(body: unknown, { route, input }: RequestEvent): unknown[] | undefined {
  const { name } = route.operation
  const isList = name === 'gets' || (name === 'post' && Array.isArray(input))
  return isList && isMap(body) && Array.isArray(body.data) ? body.data : undefined
}

function partsOf(resource: Resource, { fields, includes }: View): Map<string, Schema> {
  const shown = visibleFields(resource).filter((field) => fields?.has(field) ?? true)
  const parts = new Map(shown.map(({ name, schema }) => [name, schema]))
  for (const [{ name, kind, target }, inner] of includes) {
    const row = struct(Object.fromEntries(partsOf(target, inner)))
    parts.set(name, kind === 'one' ? row : listOf(row))
  }
  return parts
}

/** The fields and relations that each row of an answer shows, in order. Nothing is known of an action's. */
export function shownParts({ route, model, selection }: RequestEvent): Map<string, Schema> {
  return route.operation.custom ? new Map() : partsOf(model, selection?.view ?? wholeView())
}
