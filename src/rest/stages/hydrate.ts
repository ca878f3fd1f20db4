import { ResponseHydratorListener } from '../../controller/hydrator.ts'
import { JsonText } from '../pipeline/json-text.ts'
import type { RequestEvent } from '../pipeline/request-event.ts'

const hydrator = new ResponseHydratorListener()

/** Makes `data` the response. A list goes into an envelope, which leaves room for its cursor and total. */
export function hydrate(event: RequestEvent): void {
  if (event.rawResponse !== undefined) return
  const { rawData: data, outcome, route } = event
  const page = route.operation.name === 'gets' ? (outcome.page ?? { next: null }) : undefined
  if (data instanceof JsonText)
    event.setResponse(new JsonText(`{"data":${data.text},${JSON.stringify(page).slice(1)}`))
  else if (Array.isArray(data) && !route.operation.custom) event.setResponse({ data, ...page })
  else hydrator.handle(event)
}
