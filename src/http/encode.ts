import { type Awaitable, andThen } from '../controller/awaitable.ts'
import { ResponseHydratorListener } from '../controller/hydrator.ts'
import { writeJson } from '../formats/json/write.ts'
import { type AnswerEvent, isResponse } from '../pipeline/answer-event.ts'
import { JsonText } from '../pipeline/json-text.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'
import { PROBLEM } from './media-types.ts'
import { problem } from './problem.ts'

/** Writes a body in another format than JSON. */
export interface Encoder {
  readonly contentType: string
  encode(body: unknown, event: RequestEvent): Awaitable<string>
}

const hydrator = new ResponseHydratorListener()

/** Makes `data` the response. A list is wrapped in `{ data }`, with the cursor and total of its `page`. */
export function hydrate(event: RequestEvent, page?: object): void {
  if (event.rawResponse !== undefined) return
  const data = event.rawData
  if (data instanceof JsonText) {
    event.setResponse(new JsonText(`{"data":${data.text},${JSON.stringify(page).slice(1)}`))
  } else if (Array.isArray(data)) event.setResponse({ data, ...page })
  else hydrator.handle(event)
}

/** Writes the response as JSON or with `encoder`, unless a listener has already made it a `Response`. */
export function encode(event: AnswerEvent, encoder?: Encoder): Awaitable<void> {
  if (isResponse(event.rawResponse)) return
  problem(event)
  const body = event.rawResponse
  if (event.status >= 400) {
    event.setEncoded(writeJson(body), PROBLEM)
  } else if (body === undefined) {
    if (event.status === 200) event.status = 204
    event.setEncoded(null)
  } else if (!encoder) {
    event.setEncoded(body instanceof JsonText ? body.text : writeJson(body), 'application/json')
  } else {
    const text = encoder.encode(event.getResponse(), event.getProcessEvent())
    return andThen(text, (encoded) => event.setEncoded(encoded, encoder.contentType))
  }
}
