import type { Awaitable } from '../../controller/awaitable.ts'
import { encode, hydrate } from '../../http/encode.ts'
import { type AnswerEvent, isResponse } from '../../pipeline/answer-event.ts'
import type { ResourceEvent } from '../event.ts'
import { json } from '../formats/json.ts'
import { chooseFormat, notAcceptable } from '../formats/negotiation.ts'

/** Makes `data` the response. An action's result is sent as it is, even where it is a list. */
export function hydrateAnswer(event: ResourceEvent): void {
  const { custom, query } = event.route.operation
  if (!custom) hydrate(event, query === 'list' ? (event.outcome.page ?? { next: null }) : undefined)
  else if (event.rawResponse === undefined) event.setResponse(event.data)
}

/** Writes the response in the format that the client accepts. */
export function encodeAnswer(event: AnswerEvent): Awaitable<void> {
  if (isResponse(event.rawResponse)) return
  const process = event.getProcessEvent()
  const format = chooseFormat(process.header('accept'))
  // A write is already stored, so its client gets JSON rather than a refusal.
  if (!format && !process.route.operation.writes && event.status < 400) event.setResponse(notAcceptable())
  return encode(event, format === json ? undefined : format)
}
