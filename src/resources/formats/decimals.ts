import { isMap, type Path } from '../../formats/document.ts'
import { fromPointer } from '../../formats/json/pointer.ts'
import { wantsDecimal } from '../../schema/inspect.ts'
import type { ResourceRoute } from '../operation.ts'
import { inputSchemaOf, isEnvelope } from './shapes.ts'

type Exact = (path: Path) => boolean

/** Where in a row a part of a JSON Patch ends up. */
function patchedPath(step: unknown, path: Path): Path {
  const target =
    isMap(step) && fromPointer(String(step.path))?.map((key) => (/^(?:\d+|-)$/.test(key) ? 0 : key))
  return [...(target || []), ...path.slice(2)]
}

/** Tells the places in a body that are to be decimals. The body may be a list of rows, or a JSON Patch. */
export function decimalsIn(route: ResourceRoute, body: unknown): Exact {
  const { operation, endpoint } = route
  const schema = inputSchemaOf(route)
  if (!schema) return () => false
  if (operation.custom || !endpoint.resource) return (path) => wantsDecimal(schema, path)
  if (operation.body === 'patch' && Array.isArray(body)) {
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
