import Ajv from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'

const PROBLEM = 'application/problem+json'

const pointer = (keys) =>
  keys.map((key) => `/${encodeURIComponent(key.replaceAll('~', '~0').replaceAll('/', '~1'))}`).join('')

function decoded(segment) {
  try {
    return decodeURIComponent(segment)
  } catch {
    return segment
  }
}

function fits(template, path) {
  const [wanted, given] = [template, path].map((text) => text.replace(/\/$/, '').split('/'))
  const same = (part, index) => part.includes('{') || decoded(part) === decoded(given[index])
  return wanted.length === given.length && wanted.every(same)
}

/** The keys that lead to the operation of a request. A path with fewer variables wins. */
function operationAt(document, method, url) {
  const prefix = document.servers[0].url.replace(/\/$/, '')
  const { pathname } = new URL(url.startsWith('/') ? `http://localhost${url}` : url)
  const path = `${pathname}/`.startsWith(`${prefix}/`) ? pathname.slice(prefix.length) : pathname
  return Object.keys(document.paths)
    .filter((template) => fits(template, path))
    .sort((a, b) => a.split('{').length - b.split('{').length)
    .flatMap((template) => [
      ['paths', template, method.toLowerCase()],
      ['paths', template, 'x-oai-additionalOperations', method.toUpperCase()],
    ])
    .find((keys) => valueAt(document, keys))
}

const valueAt = (document, keys) => keys.reduce((value, key) => value?.[key], document)

/**
 * Gives `check({ method, path, status, body })`, which throws where the document does not allow that answer.
 * `body` is parsed JSON, or undefined where the answer has none or is in another format.
 * `check.request({ method, path, body, type })` does the same for the body of a request.
 */
export function checkerOf(document) {
  const ajv = addFormats(new Ajv({ strict: false, allErrors: true, inlineRefs: false, ownProperties: true }))
  ajv.addSchema(document, 'openapi')
  const validate = (keys, body, what) => {
    const isValid = ajv.getSchema(`openapi#${pointer(keys)}`)
    if (isValid(body)) return
    const shown = JSON.stringify(body).slice(0, 1000)
    throw new Error(`${what} does not fit its schema: ${ajv.errorsText(isValid.errors)}\n${shown}`)
  }

  const check = ({ method, path, status, body }) => {
    const what = `The ${status} of ${method} ${path.slice(0, 200)}`
    const operation = operationAt(document, method, path)
    if (!operation) {
      if (body === undefined) return
      if (status < 400) throw new Error(`${what} belongs to no operation.`)
      return validate(['components', 'schemas', 'Problem'], body, what)
    }
    const { responses } = valueAt(document, operation)
    const code = [`${status}`, status >= 400 ? 'default' : `${status}`.replace(/..$/, 'XX')].find(
      (key) => responses[key],
    )
    if (!code) throw new Error(`${what} is not among its responses.`)
    const keys = responses[code].$ref?.split('/').slice(1) ?? [...operation, 'responses', code]
    const { content } = valueAt(document, keys)
    if (body === undefined || (!content && code.endsWith('XX'))) return
    const type = status >= 400 ? PROBLEM : 'application/json'
    if (!content?.[type]) throw new Error(`${what} should have no ${type}.`)
    validate([...keys, 'content', type, 'schema'], body, what)
  }
  check.request = ({ method, path, body, type = 'application/json' }) => {
    const keys = [...operationAt(document, method, path), 'requestBody', 'content', type, 'schema']
    validate(keys, body, `The body of ${method} ${path}`)
  }
  return check
}

/**
 * Wraps a `fetch`, so that it throws on any JSON answer that `/openapi.json` does not allow. It reads the
 * document again before it complains, since an action may have been added.
 */
export function checked(fetch, prefix = '') {
  const load = async (url) =>
    checkerOf(await (await fetch(new Request(new URL(`${prefix}/openapi.json`, url)))).json())
  let checker = null
  return async (request) => {
    const response = await fetch(request)
    const text = /json/.test(response.headers.get('content-type')) ? await response.clone().text() : ''
    if (text === '') return response
    const override = request.method === 'POST' && request.headers.get('x-http-method-override')
    const method = (response.status !== 405 && override) || request.method
    const answer = { method, path: request.url, status: response.status, body: JSON.parse(text) }
    try {
      checker ??= load(request.url)
      ;(await checker)(answer)
    } catch {
      checker = load(request.url)
      ;(await checker)(answer)
    }
    return response
  }
}
