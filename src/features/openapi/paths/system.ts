import type { PathEntry, PathWriter } from '../../../pipeline/openapi.ts'
import { inJson, objectSchema } from '../../../pipeline/openapi.ts'
import type { Context } from '../context.ts'
import { writeParameters } from '../parameters.ts'
import { problems, writeHeaders } from '../responses.ts'
import { admissionProblems, securityOf } from '../security.ts'

/** What features write their own paths with. */
export function pathWriter(context: Context, tag: string): PathWriter {
  const { model, components, operationIds } = context
  return {
    model,
    schema: (name, write) => components.refer('schemas', name, write),
    operation(id, { summary, description, credentials, writes, requestBody, responses, problems: own = [] }) {
      const parameters = writes ? writeParameters(context) : undefined
      const answers = Object.entries(responses).map(([status, { description, ...answer }]) => [
        status,
        { description, ...(writes && { headers: writeHeaders(context) }), ...answer },
      ])
      const statuses = credentials ? [...own, ...admissionProblems(context)] : own
      return {
        tags: [tag],
        operationId: operationIds.take(id),
        summary,
        description,
        security: credentials ? securityOf(model, credentials) : [],
        parameters,
        requestBody,
        responses: { ...Object.fromEntries(answers), ...problems(context, statuses) },
      }
    },
  }
}

/** The paths by which the API describes itself. */
export function descriptionPaths(writer: PathWriter): PathEntry[] {
  const text = { type: 'string' }
  const links = {
    name: text,
    resources: { type: 'object', additionalProperties: text },
    openapi: text,
    docs: text,
  }
  const index = writer.operation('index', {
    summary: 'List the resources',
    responses: {
      200: {
        description: 'The path of each resource.',
        content: inJson(objectSchema({ ...links, description: text }, Object.keys(links))),
      },
      302: { description: 'A browser is sent to the documentation.' },
    },
  })
  const document = writer.operation('openapi', {
    summary: 'Get this document',
    responses: {
      200: { description: 'OpenAPI 3.1.', content: inJson({ type: 'object', additionalProperties: true }) },
      304: { description: 'Not modified.' },
    },
  })
  return [
    ['/openapi.json', { get: document }],
    ['/', { get: index }],
  ]
}
