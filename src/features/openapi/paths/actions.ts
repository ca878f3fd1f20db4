import { mayBeAbsent, requiredKeys } from '../../../exporters/presence.ts'
import type { Resource } from '../../../model/model.ts'
import type { OperationObject, PathEntry, RequestBody } from '../../../pipeline/openapi.ts'
import type { Custom, ResourceOperation } from '../../../resources/operation.ts'
import { isAction, operationsOf } from '../../../resources/operation.ts'
import type { Context } from '../context.ts'
import { identifier } from '../identifiers.ts'
import { writeParameters } from '../parameters.ts'
import { DONE, inEveryFormat } from '../responses.ts'
import { withOptionalDefaults } from '../schemas/bodies.ts'
import { below, describeOperation, type Template } from './operation.ts'

type CustomOperation = ResourceOperation & { readonly custom: Custom }

function customOperations(
  { endpoints }: Context,
  resource: Resource,
  on: ResourceOperation['on'],
): CustomOperation[] {
  const endpoint = endpoints.get(resource.name)
  const operations = endpoint ? operationsOf(endpoint) : []
  return operations.filter((other): other is CustomOperation => other.custom !== undefined && other.on === on)
}

function bodyOf(
  context: Context,
  resource: Resource,
  { name, custom: { input } }: CustomOperation,
): RequestBody {
  if (!input) return { required: false, content: inEveryFormat({}) }
  const write = () => withOptionalDefaults(context.components.input.write(input, [resource.name, name]))
  const wish = `${identifier(resource.name)}${identifier(name)}Input`
  const schema = context.components.refer('schemas', wish, write, [resource.name, name])
  const required =
    input.kind === 'struct' ? requiredKeys(input, 'input').length > 0 : !mayBeAbsent(input, 'input')
  return { required, content: inEveryFormat(schema) }
}

function describeCustom(context: Context, resource: Resource, operation: CustomOperation): OperationObject {
  const { name, custom } = operation
  const isOnRow = operation.on === 'item'
  return describeOperation(context, resource, operation, {
    id: [name, resource.name],
    summary: `Run ${name}${isOnRow ? ' on a row' : ''}`,
    description: custom.description,
    parameters: writeParameters(context, ...(isOnRow ? ['If-Match' as const] : [])),
    requestBody: bodyOf(context, resource, operation),
    responses: {
      200: { description: 'Its result.', content: inEveryFormat({}) },
      204: DONE,
      '2XX': { description: 'An answer of its own making.' },
    },
    problems: isOnRow ? [404, 409, 412, 422] : [409, 422],
  })
}

export function actionPaths(
  context: Context,
  resource: Resource,
  on: ResourceOperation['on'],
  at: Template,
): PathEntry[] {
  const actions = customOperations(context, resource, on).filter(isAction)
  return actions.map((action) => {
    const { path, parameters } = below(at, action.name)
    return [
      path,
      { ...(parameters.length > 0 && { parameters }), post: describeCustom(context, resource, action) },
    ]
  })
}

/** A user's own methods. */
export function customVerbs(
  context: Context,
  resource: Resource,
  on: ResourceOperation['on'],
): Record<string, OperationObject> {
  const verbs = customOperations(context, resource, on).filter((verb) => !isAction(verb))
  return Object.fromEntries(verbs.map((verb) => [verb.method, describeCustom(context, resource, verb)]))
}
