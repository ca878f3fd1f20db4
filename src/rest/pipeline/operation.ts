import type { Listener } from '../../controller/dispatcher.ts'
import { PROCESS_PREFIX, RESPONSE_PREFIX } from '../../controller/execution.ts'
import type { Schema } from '../../schema/tree.ts'
import type { Stage } from './priorities.ts'
import type { RequestEvent } from './request-event.ts'

export type StageListeners = { readonly [Name in Stage]?: readonly Listener<RequestEvent>[] }

/** A kind of request: its base name, and the listeners that Kairos gives its process event. */
export interface Operation {
  readonly name: string
  readonly processEvent: string
  readonly responseEvent: string
  /** It runs in a transaction. */
  readonly writes: boolean
  /** The first of these that a resource has a rule for decides who may. */
  readonly rules: readonly string[]
  readonly listeners: StageListeners
  /** Set for a user's action or verb. */
  readonly custom?: Custom | undefined
}

export interface Custom {
  /** `POST` for an action, whose name is part of its path. */
  readonly method: string
  readonly on: 'item' | 'collection'
  readonly input?: Schema | undefined
  readonly description?: string | undefined
}

export function operation(name: string, parts: Partial<Operation> & Pick<Operation, 'listeners'>): Operation {
  const events = { processEvent: PROCESS_PREFIX + name, responseEvent: RESPONSE_PREFIX + name }
  return { name, ...events, writes: false, rules: [], custom: undefined, ...parts }
}
