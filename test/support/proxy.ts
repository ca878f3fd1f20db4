import { once } from 'node:events'
import { connect, createServer } from 'node:net'

/** A TCP proxy on loopback in front of the database at `target`. Connect to its `url`, and `close` it. */
export async function startProxy(target) {
  const url = new URL(target)
  const upstream = { host: url.hostname, port: Number(url.port) || (url.protocol === 'mysql:' ? 3306 : 5432) }
  const sockets = new Set()
  let state = 'open'

  function forward(from, to) {
    sockets.add(from)
    from.on('data', (data) => state === 'open' && to.write(data))
    from.on('error', () => {})
    from.on('close', () => {
      sockets.delete(from)
      to.destroy()
    })
  }

  const server = createServer({ noDelay: true }, (client) => {
    if (state === 'cut') return client.destroy()
    const database = connect({ ...upstream, noDelay: true })
    forward(client, database)
    forward(database, client)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  url.host = `127.0.0.1:${server.address().port}`

  /** Drops every connection, and each new one. */
  function cut() {
    state = 'cut'
    for (const socket of sockets) socket.destroy()
  }

  return {
    url: url.href,
    cut,
    /** Keeps connections open, and loses all that they send. */
    stall() {
      state = 'stalled'
    },
    restore() {
      state = 'open'
    },
    async close() {
      cut()
      await once(server.close(), 'close')
    },
  }
}
