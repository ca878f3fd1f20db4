import { createApi } from 'kairos-rest'
import { afterAll } from 'vitest'
import { freshDatabase } from './databases.ts'
import { recordingLogger } from './logger.ts'

const open = []
afterAll(() => Promise.all(open.splice(0).map((api) => api.close())))

/** A client of anything that answers a `Request`. A body that is not text or bytes is sent as JSON. */
export function clientOf(fetch, origin = 'http://localhost', always = {}) {
  const send = async (method, path, body, headers = {}) => {
    const isJson = body !== undefined && typeof body !== 'string' && !(body instanceof Uint8Array)
    const response = await fetch(
      new Request(origin + path, {
        method,
        body: isJson ? JSON.stringify(body) : body,
        headers: { ...(body !== undefined && { 'content-type': 'application/json' }), ...always, ...headers },
      }),
    )
    const text = await response.text()
    const holdsJson = text !== '' && /json/.test(response.headers.get('content-type'))
    const { status } = response
    return {
      status,
      headers: Object.fromEntries(response.headers),
      text,
      body: holdsJson ? JSON.parse(text) : undefined,
    }
  }
  return {
    send,
    get: (path, headers) => send('GET', path, undefined, headers),
    post: (path, body, headers) => send('POST', path, body, headers),
    put: (path, body, headers) => send('PUT', path, body, headers),
    patch: (path, body, headers) => send('PATCH', path, body, headers),
    delete: (path, headers) => send('DELETE', path, undefined, headers),
    /** The same client, always sending these headers. Write their names in lower case. */
    with: (headers) => clientOf(fetch, origin, { ...always, ...headers }),
  }
}

/** An API on a new database of this kind (or on `database`), with a client. It closes after the test file. */
export async function startApi(definition, kind = 'memory', { database, ...options } = {}) {
  const logger = recordingLogger()
  database ??= await freshDatabase(kind)
  const api = await createApi(definition, { database, logger, ...options })
  open.push(api)
  return { api, database, logger, ...clientOf(api.fetch) }
}
