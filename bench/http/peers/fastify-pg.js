import Fastify from 'fastify'
import pg from 'pg'
import * as schemas from './schemas.js'

pg.types.setTypeParser(pg.types.builtins.INT8, Number)
const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL })

const app = Fastify()

app.get('/tracks/:id', { schema: schemas.item }, async (request, reply) => {
  const text = 'select * from tracks where id = $1'
  const { rows } = await pool.query({ name: 'by-key', text, values: [request.params.id] })
  return rows[0] ?? reply.callNotFound()
})

app.get('/tracks', { schema: schemas.list }, async ({ query }) => {
  const text = 'select * from tracks where "genreId" = $1 order by id limit $2'
  const { rows } = await pool.query({ name: 'by-genre', text, values: [query.genreId, query.limit] })
  return { data: rows }
})

console.log(`listening on ${await app.listen({ host: '127.0.0.1', port: 0 })}`)
