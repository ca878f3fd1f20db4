import { hash } from 'node:crypto'
import { Names } from '../../exporters/definitions.ts'
import type { ExportOptions } from '../../exporters/losses.ts'
import { writeJson } from '../../formats/json/write.ts'
import type { OpenApiDocument } from '../../pipeline/openapi.ts'
import { Components } from './components.ts'
import type { Context, Described } from './context.ts'
import { resourcePaths } from './paths/resource.ts'
import { pathWriter } from './paths/system.ts'
import { securityOf, securitySchemes } from './security.ts'

interface DocumentOptions extends ExportOptions {
  /** The path that the API is mounted under. */
  readonly prefix?: string
}

/** Describes an API, with the actions and verbs that it has by now, as OpenAPI 3.1. */
export function openApiDocument(
  { model, endpoints, parts }: Described,
  { prefix = '', ...options }: DocumentOptions = {},
): OpenApiDocument {
  const context: Context = {
    model,
    endpoints,
    parts,
    components: new Components(options),
    operationIds: new Names(),
  }
  const resources = [...model.resources.values()]
  const systemTag = new Names(model.resources.keys()).take('API')
  // These come first, so that no resource takes a name of theirs.
  const writer = pathWriter(context, systemTag)
  const systemPaths = parts.flatMap((part) => part.paths?.(writer) ?? [])
  const paths = Object.fromEntries([
    ...resources.flatMap((resource) => resourcePaths(context, resource)),
    ...systemPaths,
  ])
  const components = { ...context.components.finish(), securitySchemes: securitySchemes(context) }
  // An API file states no version. This one changes when the contract does.
  const version = hash('sha256', writeJson([paths, components])).slice(0, 8)
  return {
    openapi: '3.1.0',
    info: { title: model.name, version, description: model.description },
    servers: [{ url: prefix.replace(/[{}]/g, encodeURIComponent) || '/' }],
    security: securityOf(model, 'needed') ?? [],
    tags: [
      ...resources.map(({ name, description = `The rows of ${name}.` }) => ({ name, description })),
      { name: systemTag, description: 'Requests that belong to no resource.' },
    ],
    paths,
    components,
  }
}
