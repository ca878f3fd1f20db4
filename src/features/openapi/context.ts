import type { Names } from '../../exporters/definitions.ts'
import type { Model } from '../../model/model.ts'
import type { Endpoint } from '../../pipeline/endpoint.ts'
import type { OpenApiPart } from '../../pipeline/openapi.ts'
import type { Components } from './components.ts'

/** What a document describes: the model, and what hooks and features have added to it. */
export interface Described {
  readonly model: Model
  readonly endpoints: ReadonlyMap<string, Endpoint>
  readonly parts: readonly OpenApiPart[]
}

/** What the writers of one document share. */
export interface Context extends Described {
  readonly components: Components
  readonly operationIds: Names
}
