import { isMap, type Path } from '../../formats/document.ts'
import { fromPointer } from '../../formats/json/pointer.ts'
import { struct } from '../../schema/builders.ts'
import { wantsDecimal } from '../../schema/inspect.ts'
import type { Schema } from '../../schema/tree.ts'
import type { Route } from '../routing/route.ts'
import { isEnvelope } from './envelope.ts'

type Exact = (path: Path) => boolean

/** What one item of a request's body must fit: an action's input, or a row with its hidden fields. */
export function inputSchemaOf({ operation, endpoint }: Route): Schema | undefined {
  if (operation.custom) return operation.custom.input
  const fields = endpoint.resource?.fields
  return fields && struct(Object.fromEntries(fields.map(({ name, schema }) => [name, schema])))
}

/** Where in a row a part of a JSON Patch ends up. */
function patchedPath(step: unknown, path: Path): Path {
  const target =
    isMap(step) && fromPointer(String(step.path))?.map((key) => (/^(?:\d+|-)$/.test(key) ? 0 : key))
  return [...(target || []), ...path.slice(2)]
}

/** Tells the places in a body that are to be decimals. The body may be a list of rows, or a JSON Patch. */
export function decimalsIn(route: Route, body: unknown): Exact {
  const { operation, endpoint } = route
  const schema = inputSchemaOf(route)
  if (!schema) return () => false
  if (operation.custom || !endpoint.resource) return (path) => wantsDecimal(schema, path)
  if (operation.name === 'patch' && Array.isArray(body)) {
    return (path) => wantsDecimal(schema, patchedPath(body[Number(path[0])], path))
  }
  const isWrapped = isMap(body) && isEnvelope(endpoint.resource, Object.keys(body))
  const start = isWrapped ? 2 : Array.isArray(body) ? 1 : 0
  return (path) => wantsDecimal(schema, path.slice(start))
}

/**
 * Reads a body so that a long number keeps every digit where it is to be a decimal. That depends on the shape
 * of the body, so one that has such numbers, which is rare, is read twice.
 */
export function readExactly(read: (exact: Exact) => unknown, decimalsOf: (body: unknown) => Exact): unknown {
  let hasLongNumbers = false
  const body = read(() => {
    hasLongNumbers = true
    return false
  })
  return hasLongNumbers ? read(decimalsOf(body)) : body
}
