import type { Relation, Resource } from '../../../model/model.ts'
import type { OperationObject, Parameter, PathEntry } from '../../../pipeline/openapi.ts'
import { PUBLIC } from '../../../resources/access/visibility.ts'
import { STANDARD } from '../../../resources/operations.ts'
import type { Context } from '../context.ts'
import { listParameters, writeParameters } from '../parameters.ts'
import { DONE } from '../responses.ts'
import { below, describeOperation, type Template, withKey } from './operation.ts'
import { pageAnswer } from './rows.ts'

const isWritableLink = (resource: Resource, { through }: Relation) =>
  !resource.readOnly && through !== undefined && !through.table.readOnly

function nestedList(context: Context, parent: Resource, { name, target }: Relation): OperationObject {
  return describeOperation(context, target, STANDARD.gets.operation, {
    id: ['list', parent.name, name],
    summary: `List the ${name} of a row`,
    parent,
    parameters: listParameters(context, target),
    responses: { 200: pageAnswer(context, target) },
    problems: [404],
  })
}

/** The nested lists of a row, and the paths of its links. */
export function relationPaths(context: Context, resource: Resource, item: Template): PathEntry[] {
  return PUBLIC.relations(resource).flatMap((relation): PathEntry[] => {
    if (relation.kind === 'one') return []
    const list = below(item, relation.name)
    const nested: PathEntry = [
      list.path,
      { parameters: list.parameters, get: nestedList(context, resource, relation) },
    ]
    if (!isWritableLink(resource, relation)) return [nested]

    const change = (name: 'link' | 'unlink', summary: string) =>
      describeOperation(context, resource, STANDARD[name].operation, {
        id: [name, resource.name, relation.name],
        summary,
        linked: relation.target,
        parameters: writeParameters(context, 'If-Match'),
        responses: { 204: DONE },
        problems: [404, 412],
      })
    const { path, parameters } = withKey(context, list, relation.target)
    const put = change('link', `Add a row to ${relation.name}`)
    return [nested, [path, { parameters, put, delete: change('unlink', `Take a row off ${relation.name}`) }]]
  })
}

/** `LINK` and `UNLINK`, where a row has links. */
export function linkVerbs(context: Context, resource: Resource): Record<string, OperationObject> {
  const link = PUBLIC.relations(resource).find((relation) => isWritableLink(resource, relation))
  if (!link) return {}
  const example = `</${encodeURIComponent(link.target.name)}/KEY>; rel="${encodeURIComponent(link.name)}"`
  const header: Parameter = {
    name: 'Link',
    in: 'header',
    required: true,
    description: `One or more rows, each like \`${example}\`.`,
    schema: { type: 'string' },
  }
  const verb = (name: 'link' | 'unlink', summary: string) =>
    describeOperation(context, resource, STANDARD[name].operation, {
      id: [name, resource.name],
      summary: `${summary} the rows that a header names, as in \`Link: ${example}\``,
      parameters: [header, ...writeParameters(context, 'If-Match')],
      responses: { 204: DONE },
      problems: [404, 412, 422],
    })
  return { LINK: verb('link', 'Link'), UNLINK: verb('unlink', 'Unlink') }
}
