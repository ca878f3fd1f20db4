// What a request costs in an SQLite table of a million rows, against one of 100,000.
import assert from 'node:assert/strict'
import { join } from 'node:path'
import { fill, origin, track } from './http/catalog.js'
import { method, race } from './http/load.js'
import { startServer } from './http/server.js'
import { assertRows, get } from './http/works.js'
import { scratchFolder } from './support/paths.js'
import { limitRow, table } from './support/report.js'

const SIZES = { large: 1_000_000, small: 100_000 }
const PAGE = 50

const pageFrom = (first) => Array.from({ length: PAGE }, (_, index) => track(first + index))

/** Each gives the URL to ask, once it has checked the answer. */
const WORKS = {
  async 'One track by key, µs'(tracks, size) {
    const id = size - 1234
    assertRows([await get(`${tracks}/${id}`)], [track(id)], 'Kairos')
    return `${tracks}/${id}`
  },
  async 'First page, µs'(tracks) {
    assertRows((await get(tracks)).data, pageFrom(1), 'Kairos')
    return tracks
  },
  async 'Last page by cursor, µs'(tracks, size) {
    const url = `${tracks}?after=${(await get(`${tracks}?offset=${size - 2 * PAGE}`)).next}`
    const { data, next } = await get(url)
    assertRows(data, pageFrom(size - PAGE + 1), 'Kairos')
    assert.equal(next, null)
    return url
  },
}

const scratch = scratchFolder()
const servers = {}
for (const [name, tracks] of Object.entries(SIZES)) {
  servers[name] = await startServer('Kairos', fill(join(scratch, name), { tracks }))
}

const rows = []
for (const [title, urlIn] of Object.entries(WORKS)) {
  const targets = {}
  for (const [name, size] of Object.entries(SIZES)) {
    targets[name] = { url: await urlIn(`${servers[name].url}/tracks`, size) }
  }
  const { large, small } = await race(targets)
  rows.push(limitRow(title, 1e6 / large, 1e6 / small, 1.5))
}
for (const server of Object.values(servers)) await server.stop()

console.log(
  `${table(rows, ['Time a request', 'A million rows', '100,000 rows'])}\n\n${origin}, repeated; ${method}.`,
)
