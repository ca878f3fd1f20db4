import type { Resource } from '../../../model/model.ts'
import { sentences } from '../../../pipeline/errors.ts'
import {
  type OperationObject,
  OTHER_METHODS,
  type PathEntry,
  type PathItem,
} from '../../../pipeline/openapi.ts'
import type { Context } from '../context.ts'
import { actionPaths, customVerbs } from './actions.ts'
import { collectionOf, withKey } from './operation.ts'
import { linkVerbs, relationPaths } from './relations.ts'
import { collectionOperations, itemOperations } from './rows.ts'

/** Few tools read the extension, so the path's description names these methods too. */
function otherMethods({ model }: Context, verbs: Record<string, OperationObject>): PathItem {
  const lines = Object.entries(verbs).map(([method, { summary, description }]) =>
    sentences(`\`${method}\`: ${summary}.`, description),
  )
  if (lines.length === 0) return {}
  if (model.methodOverride) lines.push('A `POST` with `X-HTTP-Method-Override` stands for any method.')
  return { description: lines.join('\n\n'), [OTHER_METHODS]: verbs }
}

/** Every path that starts with the name of this resource. */
export function resourcePaths(context: Context, resource: Resource): PathEntry[] {
  const collection = collectionOf(resource)
  const onCollection: PathEntry[] = [
    [
      collection.path,
      {
        ...collectionOperations(context, resource),
        ...otherMethods(context, customVerbs(context, resource, 'collection')),
      },
    ],
    ...actionPaths(context, resource, 'collection', collection),
  ]
  if (resource.key.length === 0) return onCollection

  const item = withKey(context, collection, resource)
  const operations = itemOperations(context, resource)
  const verbs = { ...linkVerbs(context, resource), ...customVerbs(context, resource, 'item') }
  return [
    ...onCollection,
    [item.path, { parameters: item.parameters, ...operations, ...otherMethods(context, verbs) }],
    ...actionPaths(context, resource, 'item', item),
    ...relationPaths(context, resource, item),
  ]
}
