// What is asked of each server, in its own dialect, and how its answer is checked before any timing.
import assert from 'node:assert/strict'
import { catalog, track } from './catalog.js'

const NEW_TRACK = { ...track(1), id: undefined, name: 'A new track' }

/** Servers differ in whether they send a price as text, and Platformatic leaves out what is null. */
const comparable = (row) => ({ composer: null, ...row, unitPrice: Number(row.unitPrice) })

export function assertRows(actual, expected, name) {
  assert.deepEqual(actual.map(comparable), expected.map(comparable), `${name} gives other rows`)
}

export async function get(url) {
  const response = await fetch(url)
  assert.equal(response.status, 200, url)
  return response.json()
}

const post = (url, body) =>
  fetch(url, { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) })

const LIST_QUERIES = {
  Platformatic: 'where.genreId.eq=1&limit=50&orderby.id=asc',
  Feathers: 'genreId=1&$limit=50&$sort[id]=1',
  'json-server': 'genreId=1&_limit=50',
}

export const item = {
  title: 'One track by key',
  async target({ name, url }) {
    const target = { url: `${url}/tracks/1234` }
    assertRows([await get(target.url)], [track(1234)], name)
    return target
  },
}

export const loneItem = {
  title: 'One track by key, on one connection',
  target: async (server) => ({ ...(await item.target(server)), connections: 1 }),
}

export const list = {
  title: 'A filtered list of 50',
  async target({ name, url }) {
    const target = { url: `${url}/tracks?${LIST_QUERIES[name] ?? 'genreId=1&limit=50'}` }
    const answer = await get(target.url)
    assertRows(
      answer.data ?? answer,
      catalog.tracks.filter(({ genreId }) => genreId === 1).slice(0, 50),
      name,
    )
    return target
  },
}

export const create = {
  title: 'A validated POST',
  async target({ name, url }) {
    const target = { url: `${url}/tracks`, body: NEW_TRACK }
    for (const fault of [{ name: '' }, { milliseconds: 'long' }, { genreId: 9999 }]) {
      const { status } = await post(target.url, { ...NEW_TRACK, ...fault })
      assert.ok(status === 400 || status === 422, `${name} answers ${status} to ${JSON.stringify(fault)}`)
    }
    const stored = await (await post(target.url, NEW_TRACK)).json()
    const expected = { ...NEW_TRACK, id: catalog.tracks.length + 1 }
    assertRows([stored, await get(`${target.url}/${expected.id}`)], [expected, expected], name)
    return target
  },
}
