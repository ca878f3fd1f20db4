import { isMap, type Path } from '../../formats/document.ts'
import { fromPointer } from '../../formats/json/pointer.ts'
import { struct } from '../../schema/builders.ts'
import { coresOf, schemaAt } from '../../schema/inspect.ts'
import type { Schema } from '../../schema/tree.ts'
import type { Route } from '../routing/route.ts'

type Exact = (path: Path) => boolean

/** What one item of a request's body must fit: an action's input, or a row with its hidden fields. */
export function inputSchemaOf({ operation, endpoint }: Route): Schema | undefined {
  if (operation.custom) return operation.custom.input
  const fields = endpoint.resource?.fields
  return fields && struct(Object.fromEntries(fields.map(({ name, schema }) => [name, schema])))
}

/** Where in a row a part of the body ends up: the body may be a list of rows, or a JSON Patch. */
function pathInRow({ operation, endpoint }: Route, body: unknown, path: Path): Path {
  if (operation.custom) return path
  if (!Array.isArray(body)) {
    return path[0] === 'data' && !endpoint.resource?.fieldsByName.has('data') ? path.slice(2) : path
  }
  const step: unknown = body[Number(path[0])]
  if (operation.name !== 'patch' || !isMap(step)) return path.slice(1)
  const target = fromPointer(String(step.path))?.map((key) => (/^(?:\d+|-)$/.test(key) ? 0 : key))
  return [...(target ?? []), ...path.slice(2)]
}

/** Tells the places in a body that are to be decimals. */
export function decimalsIn(route: Route, body: unknown): Exact {
  const schema = inputSchemaOf(route)
  return (path) => {
    const wanted = schema && schemaAt(schema, pathInRow(route, body, path))
    return wanted !== undefined && coresOf(wanted).some(({ kind }) => kind === 'decimal')
  }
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
