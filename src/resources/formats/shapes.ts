// The shapes of bodies and answers, which formats without types of their own have to know.

import { isMap } from '../../formats/document.ts'
import type { Resource } from '../../model/model.ts'
import { listOf, struct } from '../../schema/builders.ts'
import type { Schema } from '../../schema/tree.ts'
import type { Visibility } from '../access/visibility.ts'
import type { ResourceEvent } from '../event.ts'
import type { ResourceRoute } from '../operation.ts'
import { type View, wholeView } from '../query-string/view.ts'

/** The rows of an answer to a `GET` or a `POST` of a list. */
export function listedRows(body: unknown, { route, input }: ResourceEvent): unknown[] | undefined {
  const isList = route.operation.query === 'list' || (route.operation.body === 'rows' && Array.isArray(input))
  return isList && isMap(body) && Array.isArray(body.data) ? body.data : undefined
}

function partsOf(
  resource: Resource,
  { fields, includes }: View,
  visibility: Visibility,
): Map<string, Schema> {
  const shown = visibility.fields(resource).filter((field) => fields?.has(field) ?? true)
  const parts = new Map(shown.map(({ name, schema }) => [name, schema]))
  for (const [{ name, kind, target }, inner] of includes) {
    const row = struct(Object.fromEntries(partsOf(target, inner, visibility)))
    parts.set(name, kind === 'one' ? row : listOf(row))
  }
  return parts
}

/** The fields and relations that each row of an answer shows, in order. Nothing is known of an action's. */
export function shownParts({ route, model, selection, access }: ResourceEvent): Map<string, Schema> {
  return route.operation.custom ? new Map() : partsOf(model, selection?.view ?? wholeView(), access)
}

const MEMBERS = ['data', 'next', 'total']

/** Whether a map with these keys is a list as Kairos gives it. A row may have a field `data` too. */
export function isEnvelope({ fieldsByName }: Resource, keys: readonly string[]): boolean {
  return (
    keys.includes('data') &&
    keys.every((key) => MEMBERS.includes(key)) &&
    keys.some((key) => !fieldsByName.has(key))
  )
}

/** What one item of a request's body must fit: an action's input, or a row with its hidden fields. */
export function inputSchemaOf({ operation, endpoint }: ResourceRoute): Schema | undefined {
  if (operation.custom) return operation.custom.input
  const fields = endpoint.resource?.fields
  return fields && struct(Object.fromEntries(fields.map(({ name, schema }) => [name, schema])))
}
