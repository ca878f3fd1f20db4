// `npm start` runs this. It is `kairos serve examples/library/kairos.yaml`, with a few rows to look at.
import { readFileSync } from 'node:fs'
import { createApi } from 'kairos-rest'
import { listen } from 'kairos-rest/node'

async function isEmpty(api) {
  for (const resource of ['authors', 'shelves']) {
    const response = await api.fetch(new Request(`http://localhost/${resource}?limit=1`))
    if ((await response.json()).data.length > 0) return false
  }
  return true
}

async function addRows(api) {
  const body = readFileSync(new URL('rows.json', import.meta.url))
  const headers = { 'content-type': 'application/json' }
  const response = await api.fetch(new Request('http://localhost/_batch', { method: 'POST', headers, body }))
  if (!response.ok) throw new Error(`The rows were refused: ${(await response.json()).detail}`)
}

try {
  const api = await createApi(new URL('kairos.yaml', import.meta.url))
  if (await isEmpty(api)) await addRows(api)
  const server = await listen(api, { port: Number(process.env.PORT || 3000) })
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => server.close().then(() => api.close()))

  console.log(`listening on ${server.url}

Try:  curl '${server.url}/books?include=author'
Or open ${server.url}/_docs`)
} catch (error) {
  console.error(error.message)
  process.exit(2)
}
