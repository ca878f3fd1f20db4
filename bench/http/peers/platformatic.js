import mapper from '@platformatic/sql-mapper'
import openapi from '@platformatic/sql-openapi'
import Fastify from 'fastify'

const app = Fastify()
app.register(mapper.plugin, {
  connectionString: 'sqlite://music.db',
  include: { albums: true, genres: true, mediaTypes: true, tracks: true },
})
app.register(openapi)

console.log(`listening on ${await app.listen({ host: '127.0.0.1', port: 0 })}`)
