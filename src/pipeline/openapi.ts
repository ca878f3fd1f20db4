// The objects of OpenAPI 3.1 that Kairos writes, and the contract by which a feature adds to the document.

import type { JsonSchema } from '../exporters/json-schema/keywords.ts'
import type { Model } from '../model/model.ts'

export type Reference = { $ref: string }

export interface Parameter {
  name: string
  in: 'path' | 'query' | 'header'
  description?: string | undefined
  required?: boolean
  style?: 'form' | 'deepObject'
  explode?: boolean
  schema: JsonSchema
}

export type Content = Record<string, { schema: JsonSchema }>

export interface Header {
  description: string
  schema: JsonSchema
}

export interface Answer {
  description: string
  headers?: Record<string, Reference>
  content?: Content
}

export interface RequestBody {
  description?: string
  required: boolean
  content: Content
}

export type Security = Record<string, string[]>[]

export interface OperationObject {
  tags: string[]
  operationId: string
  summary: string
  description?: string | undefined
  security?: Security | undefined
  parameters?: (Parameter | Reference)[]
  requestBody?: RequestBody | undefined
  responses: Record<string, Answer | Reference>
}

/** The registered extension for the methods that 3.1 has no place for. OpenAPI 3.2 took it over. */
export const OTHER_METHODS = 'x-oai-additionalOperations'

export const METHODS = ['get', 'post', 'put', 'patch', 'delete'] as const

export type PathItem = { [Method in (typeof METHODS)[number]]?: OperationObject } & {
  description?: string
  parameters?: Parameter[]
  [OTHER_METHODS]?: Record<string, OperationObject>
}

export type PathEntry = [path: string, item: PathItem]

export interface ComponentKinds {
  schemas: JsonSchema
  parameters: Parameter
  responses: Answer
  headers: Header
}

export type ComponentsObject = { [Kind in keyof ComponentKinds]: Record<string, ComponentKinds[Kind]> }

export interface OpenApiDocument {
  openapi: string
  info: { title: string; version: string; description?: string | undefined }
  servers: { url: string }[]
  security: Security
  tags: { name: string; description: string }[]
  paths: Record<string, PathItem>
  components: ComponentsObject & { securitySchemes?: Record<string, object> | undefined }
}

export type ProblemStatus = 400 | 401 | 403 | 404 | 409 | 412 | 422 | 429 | 502 | 503 | 504

/** What a feature adds to the document. */
export interface OpenApiPart {
  /** Its own paths. */
  paths?(writer: PathWriter): PathEntry[]
  /** The request headers that every write takes. */
  readonly writeParameters?: readonly Parameter[]
  /** The headers that the answer to a write may have, each with its description. */
  readonly writeHeaders?: Readonly<Record<string, string>>
  /** The statuses with which it may refuse any request that is not public. */
  readonly problems?: readonly ProblemStatus[]
  readonly securityScheme?: object
}

/** Writes the operations of the paths that belong to no resource. */
export interface PathWriter {
  readonly model: Model
  /** Adds what all operations have in common: a tag, a unique id, security, and the failures. */
  operation(id: string, parts: SystemOperation): OperationObject
  /** Refers to a named schema, which is written once. */
  schema(name: string, write: () => JsonSchema): Reference
}

export interface SystemOperation extends Pick<OperationObject, 'summary' | 'description' | 'requestBody'> {
  readonly responses: Record<string, Answer>
  readonly problems?: readonly ProblemStatus[]
  /** Whether it needs credentials. Without this it is public. */
  readonly credentials?: 'needed' | 'optional'
  readonly writes?: boolean
}

export const inJson = (schema: JsonSchema): Content => ({ 'application/json': { schema } })

export const objectSchema = (properties: Record<string, JsonSchema>, required = Object.keys(properties)) => ({
  type: 'object',
  properties,
  required,
})
