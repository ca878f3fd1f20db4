import type { JsonSchema } from '../../../exporters/json-schema/keywords.ts'
import { JsonSchemaWriter } from '../../../exporters/json-schema/writer.ts'
import { batchRequestSchema } from '../../service/batch-requests.ts'
import type { Context } from '../context.ts'
import type { OperationObject, PathEntry } from '../objects.ts'
import { headerParameters } from '../parameters.ts'
import { headers, inJson, problems } from '../responses.ts'
import { admissionProblems, securityOf } from '../security.ts'

const TEXT = { type: 'string' }

const object = (properties: Record<string, JsonSchema>, required = Object.keys(properties)) => ({
  type: 'object',
  properties,
  required,
})

function batch(context: Context, tags: string[]): OperationObject {
  const { components, model, operationIds } = context
  const request = components.refer('schemas', 'BatchRequest', () => ({
    // Its own writer, since what that cannot express is nothing to warn a user of.
    ...new JsonSchemaWriter({ comments: false }).write(batchRequestSchema),
    examples: [...model.resources.keys()]
      .slice(0, 1)
      .map((name) => ({ method: 'GET', path: `/${encodeURIComponent(name)}` })),
  }))
  const answers = { type: 'array', items: object({ status: { type: 'integer' }, body: {} }) }
  return {
    tags,
    operationId: operationIds.take('batch'),
    summary: 'Run requests in one transaction',
    description:
      'If one fails, nothing is stored, and the answer is its problem with its `index`. In a body, `{ "$ref": "a/id" }` stands for `id` in the answer to the request `a`. Each request follows its own access rule.',
    security: securityOf(model, 'optional'),
    parameters: headerParameters(context, 'Idempotency-Key'),
    requestBody: {
      required: true,
      content: inJson({ type: 'array', items: request, maxItems: model.limits.batchRequests }),
    },
    responses: {
      200: {
        description: 'The answer to each request.',
        headers: headers(context, 'Idempotent-Replayed'),
        content: inJson(object({ data: answers })),
      },
      ...problems(context, [400, 404, 409, 412, 422, ...admissionProblems(model)]),
    },
  }
}

/** The paths that belong to no resource. */
export function ownPaths(context: Context, tag: string): PathEntry[] {
  const { model, operationIds } = context
  const tags = [tag]
  const open = (id: string, summary: string, responses: OperationObject['responses']): OperationObject => ({
    tags,
    operationId: operationIds.take(id),
    summary,
    security: [],
    responses: { ...responses, ...problems(context, []) },
  })
  const resources = { type: 'object', additionalProperties: TEXT }
  const links = { name: TEXT, resources, openapi: TEXT, docs: TEXT }
  const index = open('index', 'List the resources', {
    200: {
      description: 'The path of each resource.',
      content: inJson(object({ ...links, description: TEXT }, Object.keys(links))),
    },
    302: { description: 'A browser is sent to the documentation.' },
  })
  const health = open('health', 'Check that the database answers', {
    200: { description: 'It does.', content: inJson(object({ status: { type: 'string', const: 'ok' } })) },
    ...problems(context, [503]),
  })
  const metrics = {
    ...open('metrics', 'Get the metrics', {
      200: { description: 'In the text format of Prometheus.', content: { 'text/plain': { schema: TEXT } } },
      ...problems(context, admissionProblems(model)),
    }),
    security: securityOf(model, 'needed'),
  }
  const document = open('openapi', 'Get this document', {
    200: { description: 'OpenAPI 3.1.', content: inJson({ type: 'object', additionalProperties: true }) },
    304: { description: 'Not modified.' },
  })
  return [
    ['/_batch', { post: batch(context, tags) }],
    ['/_health', { get: health }],
    ['/_metrics', { get: metrics }],
    ['/openapi.json', { get: document }],
    ['/', { get: index }],
  ]
}
