import { andThen } from '../../controller/awaitable.ts'
import { shorthand } from '../../notations/shorthand/shorthand.ts'
import { isSchema, validate } from '../../schema/validate.ts'
import { errorsOf, invalid } from '../refusals.ts'
import { decodeBody, negotiate } from '../stages/decode.ts'
import { hydrate } from '../stages/hydrate.ts'
import { presentResult } from '../stages/present.ts'
import type { ActionOptions } from '../types.ts'
import { type Operation, operation } from './operation.ts'
import { ADMISSION, LOADING } from './operations.ts'
import type { RequestEvent } from './request-event.ts'

function validateInput(event: RequestEvent): void {
  const schema = event.route.operation.custom?.input
  if (!schema) return
  // With no body, each field that is needed is named.
  const result = validate(schema, event.input === undefined && schema.kind === 'struct' ? {} : event.input)
  if (!result.ok) throw invalid(errorsOf(result.issues))
  event.input = result.value
}

/** A user's action (for the method `POST`) or verb. */
export function customOperation(
  name: string,
  method: string,
  run: (event: RequestEvent) => unknown,
  { on = 'item', input, description }: ActionOptions = {},
): Operation {
  if (typeof run !== 'function') throw new TypeError(`"${name}" needs a function to run.`)
  if (on !== 'item' && on !== 'collection') throw new TypeError('The option on is "item" or "collection".')
  const schema = input === undefined || isSchema(input) ? input : shorthand(input, { unknownKeys: 'reject' })
  const save = (event: RequestEvent) => andThen(run(event), (result) => event.setParameter('data', result))
  return operation(name, {
    writes: true,
    rules: method === 'POST' ? [name, 'update'] : [method, name, 'update'],
    custom: { method, on, input: schema, description },
    listeners: {
      ...ADMISSION,
      ...(on === 'item' && LOADING),
      decode: [negotiate, decodeBody],
      validate: [validateInput],
      save: [save],
      present: [presentResult],
      hydrate: [hydrate],
    },
  })
}
