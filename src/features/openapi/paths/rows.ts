import type { Resource } from '../../../model/model.ts'
import type { Answer, OperationObject, PathItem, Reference } from '../../../pipeline/openapi.ts'
import { JSON_PATCH, MERGE_PATCH } from '../../../resources/formats/negotiation.ts'
import type { ResourceOperation } from '../../../resources/operation.ts'
import { canCreateAtKey } from '../../../resources/operation.ts'
import { STANDARD } from '../../../resources/operations.ts'
import type { Context } from '../context.ts'
import { identifier } from '../identifiers.ts'
import { headerParameters, listParameters, viewParameters, writeParameters } from '../parameters.ts'
import { DONE, headers, inEveryFormat, writeHeaders } from '../responses.ts'
import { jsonPatch, mergePatch, newRow, replacement } from '../schemas/bodies.ts'
import { schemaOf } from '../schemas/fields.ts'
import { createdRows, rowPage, shownRow, writtenRow } from '../schemas/rows.ts'
import { mayWriteWithoutReading } from '../security.ts'
import { describeOperation } from './operation.ts'

const FILTERS =
  'Filter with `field=value` or `field[operator]=value`, and across any relation with `relation.field`.'

export function pageAnswer(context: Context, resource: Resource): Reference {
  const write = () => ({
    description: 'A page of rows.',
    headers: headers(context, 'Link', 'X-Total-Count'),
    content: inEveryFormat(rowPage(context, resource)),
  })
  return context.components.refer('responses', `${identifier(resource.name)}Page`, write, [resource.name])
}

function writeAnswer(
  context: Context,
  resource: Resource,
  operation: ResourceOperation,
  isNew = false,
): Answer {
  const keyOnly = mayWriteWithoutReading(context, resource, operation)
  const schema = (operation.body === 'rows' ? createdRows : writtenRow)(context, resource, keyOnly)
  return {
    description: isNew ? 'Created.' : 'The row as it is now.',
    headers: {
      ...headers(context, 'ETag'),
      ...writeHeaders(context),
      ...(isNew && headers(context, 'Location')),
    },
    content: inEveryFormat(schema),
  }
}

function post(context: Context, resource: Resource): OperationObject {
  const row = newRow(context, resource)
  const body = schemaOf(context, resource, 'Inputs', () => ({
    oneOf: [row, { type: 'array', items: row, maxItems: context.model.limits.postRows }],
  }))
  return describeOperation(context, resource, STANDARD.post.operation, {
    id: ['create', resource.name],
    summary: 'Create rows',
    description: 'Send one row, or a list that is stored whole or not at all and comes back under `data`.',
    parameters: [...viewParameters(context, resource), ...writeParameters(context)],
    requestBody: { required: true, content: inEveryFormat(body) },
    responses: { 201: writeAnswer(context, resource, STANDARD.post.operation, true) },
    problems: [409, 422],
  })
}

export function collectionOperations(context: Context, resource: Resource): PathItem {
  const get = describeOperation(context, resource, STANDARD.gets.operation, {
    id: ['list', resource.name],
    summary: 'List rows',
    description: FILTERS,
    parameters: listParameters(context, resource),
    responses: { 200: pageAnswer(context, resource) },
    problems: [],
  })
  return resource.readOnly ? { get } : { get, post: post(context, resource) }
}

function put(context: Context, resource: Resource): OperationObject {
  const creates = canCreateAtKey(STANDARD.put.operation, resource)
  return describeOperation(context, resource, STANDARD.put.operation, {
    id: ['replace', resource.name],
    summary: creates ? 'Replace or create a row' : 'Replace a row',
    parameters: [
      ...viewParameters(context, resource),
      ...writeParameters(context, 'If-Match', 'If-None-Match'),
    ],
    requestBody: { required: true, content: inEveryFormat(replacement(context, resource)) },
    responses: {
      200: writeAnswer(context, resource, STANDARD.put.operation),
      ...(creates && { 201: writeAnswer(context, resource, STANDARD.put.operation, true) }),
    },
    problems: [404, 409, 412, 422],
  })
}

function patch(context: Context, resource: Resource): OperationObject {
  const schema = mergePatch(context, resource)
  const patches = { [MERGE_PATCH]: { schema }, [JSON_PATCH]: { schema: jsonPatch(context) } }
  return describeOperation(context, resource, STANDARD.patch.operation, {
    id: ['update', resource.name],
    summary: 'Change a row',
    description: 'The body is a Merge Patch, unless Content-Type says that it is a JSON Patch.',
    parameters: [...viewParameters(context, resource), ...writeParameters(context, 'If-Match')],
    requestBody: { required: true, content: { ...inEveryFormat(schema), ...patches } },
    responses: { 200: writeAnswer(context, resource, STANDARD.patch.operation) },
    problems: [404, 409, 412, 422],
  })
}

export function itemOperations(context: Context, resource: Resource): PathItem {
  const content = inEveryFormat(shownRow(context, resource))
  const get = describeOperation(context, resource, STANDARD.get.operation, {
    id: ['get', resource.name],
    summary: 'Get a row',
    parameters: [...viewParameters(context, resource), ...headerParameters(context, 'If-None-Match')],
    responses: {
      200: { description: 'The row.', headers: headers(context, 'ETag'), content },
      304: { description: 'Not modified.' },
    },
    problems: [404],
  })
  if (resource.readOnly) return { get }
  const remove = describeOperation(context, resource, STANDARD.delete.operation, {
    id: ['delete', resource.name],
    summary: 'Delete a row',
    parameters: writeParameters(context, 'If-Match'),
    responses: { 204: DONE },
    problems: [404, 409, 412],
  })
  return { get, put: put(context, resource), patch: patch(context, resource), delete: remove }
}
