import type { JsonSchema } from '../../exporters/json-schema/keywords.ts'

// The objects of OpenAPI 3.1, as far as Kairos writes them.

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
