// Each way to note 1, which is Ada's, and the status that each kind of caller gets.

import { expect } from 'vitest'

export const CALLERS = ['nobody', 'bad token', 'user', 'owner', 'role', 'API key']

const OPEN = [200, 401, 200, 200, 200, 200]
const LIST = [401, 401, 200, 200, 200, 200]
const ITEM = [401, 401, 404, 200, 200, 200]
const item = (status) => [401, 401, 404, status, status, status]
const signedIn = (status) => [401, 401, status, status, status, status]
const anyone = (status) => [status, 401, status, status, status, status]

const get = (path, headers) => (client) => client.get(path, headers)
const post = (path, body) => (client) => client.post(path, body)
const patch = (path, body, headers) => (client) => client.patch(path, body, headers)
const jsonPatch = (...steps) => patch('/notes/1', steps, { 'content-type': 'application/json-patch+json' })
const link = (method, path, target) => (client) => client.send(method, path, undefined, { link: target })
const batch = (...requests) => post('/_batch', requests)

const secondPage = (path) => async (client) => {
  const first = await client.get(path)
  return first.body.next ? client.get(`${path}&after=${first.body.next}`) : first
}

/** A caller who cannot read the row has to make an ETag up. */
const withEtag = (send) => async (client) =>
  send(client, (await client.get('/notes/1')).headers.etag ?? '"0"')

/** Every caller sends the same key, and must never get the answer to another. */
const twice = (method, path, body) => async (client) => {
  const send = () => client.send(method, path, body, { 'idempotency-key': path })
  expect((await send()).headers['idempotent-replayed']).toBeUndefined()
  return send()
}

const inEachFormat = ['application/yaml', 'application/xml', 'text/csv'].flatMap((accept) => [
  [`item as ${accept}`, get('/notes/1', { accept }), ITEM],
  [`list as ${accept}`, get('/notes', { accept }), LIST],
  [`include as ${accept}`, get('/teams/1?include=notes,pinned', { accept }), LIST],
  [`answer to a write as ${accept}`, patch('/notes/1', {}, { accept }), ITEM],
])

/** The answer holds the text of the note for whoever may read it, apart from the callers named last. */
export const SHOWING = [
  ['item', get('/notes/1'), ITEM],
  ['item with fields', get('/notes/1?fields=text'), ITEM],
  ['list', get('/notes'), LIST],
  ['filter on the key', get('/notes?id[in]=1,2'), LIST],
  ['filter on the owner', get('/notes?userId=ada'), LIST],
  ['negated filter', get('/notes?userId[ne]=eve'), LIST],
  ['q', get('/notes?q=diary'), LIST],
  ['sort', get('/notes?sort=text&limit=1'), LIST],
  ['cursor', secondPage('/notes?sort=-id&id[lte]=2&limit=1'), LIST],
  ['offset', get('/notes?sort=-id&id[lte]=2&offset=1'), LIST, ['owner']],
  ['include of one', get('/comments/1?include=note'), LIST],
  ['include of many', get('/teams?include=notes'), LIST],
  ['include of links', get('/teams/1?include=pinned'), LIST],
  ['nested include', get('/notes/2?include=team.notes'), [401, 401, 200, 404, 200, 200], ['owner']],
  ['include in a nested list', get('/teams/1/comments?include=note.team'), LIST],
  ['nested list', get('/teams/1/notes?count=true'), LIST],
  ['nested list of links', get('/teams/1/pinned?count=true'), LIST],
  ['answer to PATCH', patch('/notes/1', { stars: 0 }), ITEM],
  ['answer to PUT', (client) => client.put('/notes/1', { text: 'A diary', teamId: 1 }), ITEM],
  ['include in the answer to a write', patch('/teams/1?include=notes', {}), LIST],
  ['JSON Patch test', jsonPatch({ op: 'test', path: '/text', value: 'A diary' }), ITEM],
  ['JSON Patch copy', jsonPatch({ op: 'copy', from: '/text', path: '/draft' }), ITEM],
  ['JSON Patch copy of the whole row', jsonPatch({ op: 'copy', from: '', path: '/draft' }), ITEM],
  ['If-Match', withEtag((client, etag) => client.patch('/notes/1', {}, { 'if-match': etag })), ITEM],
  ['action under the rule of update', post('/notes/1/echo'), ITEM],
  [
    'action with a rule of its own',
    post('/notes/1/sign'),
    [401, 401, 404, 200, 404, 404],
    ['role', 'API key'],
  ],
  ['action that any user may call', post('/notes/1/like'), ITEM],
  ['action that anyone may call', post('/notes/1/report'), [404, 401, 404, 200, 200, 200]],
  ['verb', (client) => client.send('PEEK', '/notes/1'), ITEM],
  ['batch', batch({ method: 'GET', path: '/notes/1' }), ITEM],
  ['list in a batch', batch({ method: 'GET', path: '/teams/1?include=notes' }), LIST],
  [
    '$ref in a batch',
    batch(
      { id: 'a', method: 'GET', path: '/notes/1' },
      { method: 'PATCH', path: '/notes/1', body: { draft: { $ref: 'a' } } },
    ),
    ITEM,
  ],
  ['replay', twice('PATCH', '/notes/1', {}), ITEM],
  ['replay of an action', twice('POST', '/notes/1/echo'), ITEM],
  ['replay of a batch', twice('POST', '/_batch', [{ method: 'PATCH', path: '/notes/1', body: {} }]), ITEM],
  ...inEachFormat,
]

/** The answer depends on the note, and so must differ from that of a world without it only for its readers. */
export const TELLING = [
  ['HEAD', (client) => client.send('HEAD', '/notes/1'), ITEM],
  ['count', get('/notes?count=true&limit=0'), LIST],
  ['next', get('/notes?id[lte]=2&fields=id&limit=1'), LIST],
  ['If-None-Match', withEtag((client, etag) => client.get('/notes/1', { 'if-none-match': etag })), item(304)],
  ['a stale If-Match', patch('/notes/1', {}, { 'if-match': '"0"' }), item(412)],
  ['filter across a ref', get('/comments?note.text[contains]=diary'), LIST],
  ['negated filter across a ref', get('/comments?note.text[ne]=A diary'), LIST],
  ['filter across a way back', get('/teams?notes.userId=ada'), LIST],
  ['filter across links', get('/teams?pinned.id=1&count=true'), LIST],
  ['filter across two relations', get('/comments?team.notes.id=1'), LIST],
  ['nested list under the note', get('/notes/1/comments'), ITEM],
  ['ref', post('/comments', { noteId: 1 }), [422, 401, 422, 201, 201, 201]],
  ['ref in a list', post('/comments', [{}, { noteId: 1 }]), [422, 401, 422, 201, 201, 201]],
  ['ref in a PATCH', patch('/comments/2', { noteId: 1 }), [422, 401, 422, 200, 200, 200]],
  ['link by path', (client) => client.put('/teams/2/pinned/1'), item(204)],
  ['unlink by path', (client) => client.delete('/teams/2/pinned/1'), item(204)],
  ['LINK', link('LINK', '/teams/2', '</notes/1>; rel="pinned"'), [401, 401, 422, 204, 204, 204]],
  ['UNLINK', link('UNLINK', '/teams/2', '</notes/1>; rel="pinned"'), [401, 401, 422, 204, 204, 204]],
  ['an invalid PATCH', patch('/notes/1', { text: 5 }), item(422)],
  ['a JSON Patch test that fails', jsonPatch({ op: 'test', path: '/text', value: 'x' }), item(409)],
  ['taking it over', patch('/notes/1', { userId: 'eve' }), item(422)],
  ['setting a read-only field', patch('/notes/1', { stars: 5 }), item(422)],
  ['moving a read-only field', jsonPatch({ op: 'move', from: '/stars', path: '/draft' }), item(422)],
  ['DELETE', (client) => client.delete('/notes/1'), [401, 401, 403, 403, 403, 409]],
]

/** Each asks about a hidden field, and passes if the answer is the same whatever that holds. */
export const PRYING = [
  ['filter', get('/notes?pin=pin-real'), signedIn(400)],
  ['filter across a relation', get('/comments?note.pin[starts]=pin-r'), anyone(400)],
  ['sort', get('/notes?sort=pin'), signedIn(400)],
  ['fields', get('/notes/1?fields=pin'), signedIn(400)],
  ['fields of an include', get('/teams/1?include=notes&fields=notes.pin'), anyone(400)],
  ['q', get('/notes?q=pin-real&count=true'), LIST],
  ['q on an open resource', get('/teams?q=pin-real'), OPEN],
  ['include over a hidden ref', get('/notes/1?include=sponsor'), signedIn(400)],
  ['filter over a hidden ref', get('/notes?sponsor.id=1'), signedIn(400)],
  ['JSON Patch test', jsonPatch({ op: 'test', path: '/pin', value: 'pin-real' }), item(409)],
  ['JSON Patch copy', jsonPatch({ op: 'copy', from: '/pin', path: '/draft' }), item(422)],
  ['JSON Patch move', jsonPatch({ op: 'move', from: '/pin', path: '/draft' }), item(422)],
  ['action that answers with rows of others', post('/notes/1/context'), ITEM],
  [
    '$ref in a batch',
    batch(
      { id: 'a', method: 'GET', path: '/teams/1' },
      { method: 'POST', path: '/comments', body: { text: { $ref: 'a/pin' } } },
    ),
    anyone(422),
  ],
]

/** Each is a slip of the name `pin`, which no hint may put right. */
export const SLIPS = [
  get('/notes?pim=1'),
  get('/notes?sort=pim'),
  get('/notes?fields=pim'),
  get('/notes?nothingLikeIt=1'),
  get('/notes?include=sponsur'),
  get('/notes?include=nothingLikeIt'),
  get('/comments?note.pim=1'),
  patch('/notes/1', { pim: 1 }),
  post('/notes', 7),
  (client) => client.post('/notes', 'text,pin,pim\r\na,b,c\r\n', { 'content-type': 'text/csv' }),
  (client) =>
    client.post('/notes', '<row><pin>a</pin><pim>a</pim></row>', { 'content-type': 'application/xml' }),
]
