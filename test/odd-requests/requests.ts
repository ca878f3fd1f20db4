import fc from 'fast-check'
import { changeOf, encoded, encodedAs, fieldOf, jsonPatchOf, oddEntryOf, rowOf, rowsOf } from './bodies.ts'
import { RESOURCES } from './shop.ts'
import { asText, mostly, oneOf, text, value } from './values.ts'

const NAMES = Object.keys(RESOURCES)
const OPERATORS = 'eq ne lt lte gt gte in nin null contains starts ends has'.split(' ')

const joined = (separator, ...parts) => fc.tuple(...parts).map((texts) => texts.join(separator))
const listOf = (item) => fc.array(item, { minLength: 1, maxLength: 3 }).map(String)
const escaped = (part) => encodeURIComponent(part.toWellFormed())
const misencoded = oneOf('%', '%zz', '%c0%af', '%ed%a0%80', '%00', '%2e%2e', '%252F', '&&=', '#')
const segment = fc.oneof(text.map(escaped), text.map(escaped), text, misencoded)
const headerText = text.map((part) => part.replace(/[^ -~\x80-\xff]/g, '\xff'))

/** A dotted path through up to `depth` relations, which ends in `last` of the resource that it reaches. */
function across(name, last, depth) {
  if (depth === 0) return last(name)
  const further = Object.entries(RESOURCES[name].relations).map(([relation, target]) =>
    across(target, last, depth - 1).map((rest) => [`${relation}.${rest[0]}`, rest[1]]),
  )
  return mostly(last(name), fc.oneof(...further), 3)
}

function filterOf(name) {
  const op = fc.oneof(oneOf('eq', 'ne', 'lt', 'gte', 'in', 'nin'), mostly(oneOf(...OPERATORS), text, 10))
  return fc
    .tuple(oddEntryOf(name), op, mostly(fc.constant(undefined), listOf(text), 8))
    .map(([[field, item], op, list]) => [`${field}[${op}]`, list ?? asText([item].flat()[0] ?? '')])
}

const relationOf = (name) => mostly(oneOf(...Object.keys(RESOURCES[name].relations)), text, 12)

const sortOf = (name) => listOf(joined('', oneOf('', '-'), fieldOf(name)))

function queryOf(name, isList) {
  const pair = (parameter, item) => fc.tuple(fc.constant(parameter), item)
  const include = across(name, (last) => fc.tuple(relationOf(last)), 3).map(([path]) => path)
  const ofRow = [pair('include', listOf(include)), pair('fields', listOf(fieldOf(name)))]
  const count = mostly(oneOf('0', '1', '1', '2', '1000', '999999999999999'), text)
  const filter = across(name, filterOf, 3)
  const ofList = [
    ...[filter, filter, filter, filter, pair('q', text), pair('count', mostly(oneOf('true'), text))],
    ...[pair('sort', sortOf(name)), pair('limit', count), pair('offset', count)],
  ]
  const parameter = mostly(fc.oneof(...ofRow, ...(isList ? ofList : [])), fc.tuple(text, text), 25)
  const query = fc
    .array(parameter, { minLength: 1, maxLength: 3 })
    .map((pairs) => `?${pairs.map((parts) => parts.map(escaped).join('=')).join('&')}`)
  const sent = mostly(query, joined('', query, misencoded), 20)
  return isList ? sent : mostly(fc.constant(''), sent, 4)
}

const keyOf = (name) =>
  mostly(oneOf(...RESOURCES[name].keys), fc.oneof(segment, joined(',', segment, segment)), 7)
const itemOf = (name) => keyOf(name).map((key) => `/${name}/${key}`)
const linkHeader = listOf(
  mostly(
    itemOf('shelves').map((path) => `<${encodeURI(path.toWellFormed())}>; rel="shelves"`),
    headerText,
  ),
)

/** `write` turns the data of a body into what the request holds. */
function requestsTo(name, write = { any: encoded, as: encodedAs }) {
  const request = (method, path, content = fc.constant(undefined)) =>
    fc.record({ method: fc.constant(method), path, content })
  const item = joined('', itemOf(name), queryOf(name, false))
  const list = joined('', fc.constant(`/${name}`), queryOf(name, true))
  const nested = Object.entries(RESOURCES[name].relations).map(([relation, target]) =>
    joined('', itemOf(name), fc.constant(`/${relation}`), queryOf(target, true)),
  )
  return fc.oneof(
    { weight: 4, arbitrary: request('GET', list) },
    { weight: 3, arbitrary: request('POST', fc.constant(`/${name}`), write.any(rowsOf(name))) },
    { weight: 3, arbitrary: request('PATCH', item, write.any(changeOf(name))) },
    {
      weight: 2,
      arbitrary: request('PATCH', item, write.as('application/json-patch+json', jsonPatchOf(name))),
    },
    request('GET', item),
    request(
      'GET',
      sortOf(name).map((sort) => `/${name}?limit=1&sort=${escaped(sort)}`),
    ),
    request('GET', fc.oneof(...nested)),
    request('PUT', item, write.any(rowOf(name))),
    mostly(
      request('PATCH', item, write.as('application/merge-patch+json', rowOf(name))),
      request('DELETE', item),
    ),
  )
}

const toAny = (write) =>
  fc.oneof(...[...NAMES, 'items', 'items', 'items'].map((name) => requestsTo(name, write)))

const method = oneOf(...'GET HEAD OPTIONS POST PUT PATCH DELETE LINK UNLINK PURGE QUERY __proto__'.split(' '))
const anyPath = fc
  .array(fc.oneof(oneOf(...NAMES, '1', '', '_batch', '_docs', '_health', '_metrics', 'restock'), segment), {
    maxLength: 5,
  })
  .map((segments) => `/${segments.join('/')}`)

const reference = fc.record({ $ref: mostly(oneOf('0', '0/id', '0/data/0', '1/title', '0/__proto__'), value) })
const inBatch = fc
  .tuple(
    mostly(toAny({ any: (data) => data, as: (_, data) => data }), fc.record({ method, path: anyPath }), 10),
    mostly(
      fc.constant(undefined),
      fc.dictionary(oneOf('If-Match', 'Link', 'Content-Type', 'Host'), text),
      10,
    ),
  )
  .map(([{ method, path, content }, headers]) => ({ method, path, headers, body: content }))
const soundWrite = text.map((title) => ({ method: 'POST', path: '/items', body: { title } }))
const referringWrite = fc.record({
  method: oneOf('PATCH'),
  path: oneOf('/items/1'),
  body: fc.record({ extra: reference }),
})
const batch = fc
  .array(fc.oneof(soundWrite, inBatch, referringWrite), { maxLength: 4 })
  .map((requests) => requests.map((request, id) => ({ id, ...request })))

const ACCEPTED = ['application/yaml', 'application/xml', 'text/csv']
const ODD_ACCEPT = ['text/html, */*;q=0.1', '*/*;q=0', 'a;q=x,,']
const oddHeader = fc.oneof(
  { weight: 8, arbitrary: fc.tuple(oneOf('accept'), mostly(oneOf(...ACCEPTED), oneOf(...ODD_ACCEPT), 10)) },
  fc.tuple(oneOf('idempotency-key'), mostly(oneOf('a', 'b'), headerText, 2)),
  fc.tuple(oneOf('if-match', 'if-none-match'), fc.oneof(oneOf('*', 'W/"a"', '"a", "b'), headerText)),
  fc.tuple(oneOf('x-http-method-override'), fc.oneof(method, headerText)),
  fc.tuple(oneOf('origin'), oneOf('https://shop.example', 'null')),
  fc.tuple(oneOf('authorization'), joined('', oneOf('', 'Bearer ', 'Bearer e30.e30.'), headerText)),
  fc.tuple(
    oneOf(
      ...[
        'accept',
        'content-length',
        'content-encoding',
        'host',
        'origin',
        'x-forwarded-for',
        'x-request-id',
      ],
      ...['access-control-request-headers', 'sec-fetch-site', 'link'],
    ),
    headerText,
  ),
)

const target = fc.oneof(
  { weight: 16, arbitrary: toAny() },
  {
    weight: 2,
    arbitrary: fc.record({
      method: oneOf('POST'),
      path: oneOf('/_batch'),
      content: encodedAs('application/json', batch),
    }),
  },
  fc.record({ method, path: fc.oneof(anyPath, ...NAMES.map(itemOf)), content: encoded(value) }),
  fc.oneof(
    fc.record({ method: oneOf('LINK', 'UNLINK'), path: itemOf('items'), link: linkHeader }),
    fc.record({ method: oneOf('PUT', 'DELETE'), path: joined('', itemOf('items'), itemOf('shelves')) }),
    fc.record({
      method: oneOf('POST'),
      path: itemOf('items').map((path) => `${path}/restock`),
      content: encoded(changeOf('items')),
    }),
  ),
)

/** `forgery` is a value to put into the cursor that the answer may have. */
export const oddRequest = fc
  .tuple(
    target,
    fc.array(oddHeader, { maxLength: 1 }),
    mostly(oneOf('admin', 'user'), oneOf('nobody'), 15),
    value,
  )
  .map(([{ method, path, content, link }, headers, caller, forgery]) => ({
    method,
    path,
    caller,
    forgery,
    body: method === 'GET' || method === 'HEAD' ? undefined : content?.body,
    headers: {
      ...(content && { 'content-type': content.type }),
      ...(link && { link }),
      ...Object.fromEntries(headers),
    },
  }))
