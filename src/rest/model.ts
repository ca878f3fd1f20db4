import type { CoreDefinition } from '../model/definition.ts'
import * as core from '../model/index.ts'
import type { Limits as CoreLimits } from '../model/limits.ts'
import type { Feature } from '../pipeline/feature.ts'
import * as features from './features.ts'

export const FEATURES: readonly Feature[] = Object.values(features)

/** What an API file holds, as an object. */
export interface ApiDefinition extends CoreDefinition {
  readonly auth?: 'none' | 'custom' | AuthDefinition
  readonly rateLimit?: { readonly requests: number; readonly seconds?: number }
  readonly limits?: Partial<Limits>
}

interface AuthDefinition {
  readonly jwt?: {
    readonly secret?: string
    readonly jwks?: string
    readonly issuer?: string
    readonly audience?: string
    readonly rolesClaim?: string
  }
  readonly keys?: Readonly<Record<string, string>>
}

interface Limits extends CoreLimits {
  readonly batchRequests: number
}

/** Checks a definition that is given as an object, with the keys and tables of every feature. */
export const createModel: typeof core.createModel = (definition, options) =>
  core.createModel(definition, { ...options, extensions: FEATURES })

/** Reads and checks an API file, with the keys and tables of every feature. */
export const loadModel: typeof core.loadModel = (path, options) =>
  core.loadModel(path, { ...options, extensions: FEATURES })
