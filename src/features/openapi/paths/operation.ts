import { Names } from '../../../exporters/definitions.ts'
import type { Resource } from '../../../model/model.ts'
import { sentences } from '../../../pipeline/errors.ts'
import type { OperationObject, Parameter, ProblemStatus } from '../../../pipeline/openapi.ts'
import type { ResourceOperation } from '../../../resources/operation.ts'
import type { Context } from '../context.ts'
import { identifier, variableName } from '../identifiers.ts'
import { problems } from '../responses.ts'
import { fieldSchema } from '../schemas/fields.ts'
import { accessOf, admissionProblems } from '../security.ts'

interface OperationParts extends Omit<OperationObject, 'tags' | 'operationId' | 'security'> {
  /** A verb, and the names that follow it. */
  readonly id: [verb: string, ...names: string[]]
  readonly problems: ProblemStatus[]
  /** The resource whose path this is, where that is not the one whose rows it gives. */
  readonly parent?: Resource | undefined
  readonly linked?: Resource
}

/** Adds what every operation of a resource has: its id, who may call it, and its failures. */
export function describeOperation(
  context: Context,
  resource: Resource,
  operation: ResourceOperation,
  { id, problems: own, parent, linked, summary, description, responses, ...rest }: OperationParts,
): OperationObject {
  const { security, note } = accessOf(context, resource, operation, parent ?? linked)
  const statuses = [...own, ...admissionProblems(context), ...(resource.source ? ([502, 504] as const) : [])]
  const camelCase = id
    .map(identifier)
    .join('')
    .replace(/^./, (letter) => letter.toLowerCase())
  return {
    tags: [(parent ?? resource).name],
    operationId: context.operationIds.take(camelCase),
    summary,
    description: sentences(description, note) || undefined,
    security,
    ...rest,
    responses: { ...responses, ...problems(context, [400, ...statuses]) },
  }
}

/** A path template, with a parameter for each of its variables. */
export interface Template {
  readonly path: string
  readonly parameters: Parameter[]
}

export const below = ({ path, parameters }: Template, name: string): Template => ({
  path: `${path}/${encodeURIComponent(name)}`,
  parameters,
})

export const collectionOf = ({ name }: Resource): Template => below({ path: '', parameters: [] }, name)

/** Adds the key of a row of `resource` to a path. */
export function withKey(
  { components }: Context,
  { path, parameters }: Template,
  resource: Resource,
): Template {
  const taken = parameters.map(({ name }) => name)
  const names = new Names([...taken, ...Object.getOwnPropertyNames(Object.prototype)])
  const parts = resource.key.map((field): Parameter => {
    const { description, examples, ...schema } = fieldSchema(components.output, resource, field)
    const plain = variableName(field.name)
    return {
      name: names.take(taken.includes(plain) ? `linked${identifier(field.name)}` : plain),
      in: 'path',
      required: true,
      description: field.description ?? `The ${field.name} of a row of ${resource.name}.`,
      schema,
    }
  })
  return {
    path: `${path}/${parts.map(({ name }) => `{${name}}`).join(',')}`,
    parameters: [...parameters, ...parts],
  }
}
