import { JsonSchemaWriter } from '../../exporters/json-schema/writer.ts'
import type { PathEntry, PathWriter } from '../../pipeline/openapi.ts'
import { inJson, objectSchema } from '../../pipeline/openapi.ts'
import { batchRequestSchema } from './decode.ts'

export function batchPaths(writer: PathWriter, maxRequests: number): PathEntry[] {
  const request = writer.schema('BatchRequest', () => ({
    // It has a writer of its own, since a user needs no warning of what this schema cannot express.
    ...new JsonSchemaWriter({ comments: false }).write(batchRequestSchema),
    examples: [...writer.model.resources.keys()]
      .slice(0, 1)
      .map((name) => ({ method: 'GET', path: `/${encodeURIComponent(name)}` })),
  }))
  const answers = { type: 'array', items: objectSchema({ status: { type: 'integer' }, body: {} }) }
  const post = writer.operation('batch', {
    summary: 'Run requests in one transaction',
    description:
      'If one fails, nothing is stored, and the answer is its problem with its `index`. In a body, `{ "$ref": "a/id" }` stands for `id` in the answer to the request `a`. Each request follows its own access rule.',
    credentials: 'optional',
    writes: true,
    requestBody: {
      required: true,
      content: inJson({ type: 'array', items: request, maxItems: maxRequests }),
    },
    responses: {
      200: { description: 'The answer to each request.', content: inJson(objectSchema({ data: answers })) },
    },
    problems: [400, 404, 409, 412, 422],
  })
  return [['/_batch', { post }]]
}
