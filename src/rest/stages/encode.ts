import { type Awaitable, andThen } from '../../controller/awaitable.ts'
import { writeJson } from '../../formats/json/write.ts'
import { json } from '../formats/json.ts'
import { chooseFormat, PROBLEM } from '../formats/media-types.ts'
import { type AnswerEvent, isResponse } from '../pipeline/answer-event.ts'
import { JsonText } from '../pipeline/json-text.ts'
import { notAcceptable } from './decode.ts'
import { problem } from './problem.ts'

/** Writes the response in the format that the client accepts, unless a listener has made it a `Response`. */
export function encode(event: AnswerEvent): Awaitable<void> {
  if (isResponse(event.rawResponse)) return
  const process = event.getProcessEvent()
  const { endpoint, operation } = process.route
  const chosen = endpoint.resource ? (process.format ?? chooseFormat(process.header('accept'))) : json
  // A write is stored by now, and the client must hear so, in whatever format.
  if (!chosen && !operation.writes && event.status < 400) event.setResponse(notAcceptable())
  problem(event)

  const format = chosen ?? json
  const held = event.rawResponse
  if (event.status >= 400) {
    event.setEncoded(writeJson(held), PROBLEM)
  } else if (held === undefined) {
    if (event.status === 200) event.status = 204
    event.setEncoded(null)
  } else {
    const text =
      format === json && held instanceof JsonText ? held.text : format.encode(event.getResponse(), process)
    return andThen(text, (body) => event.setEncoded(body, format.contentType))
  }
}
