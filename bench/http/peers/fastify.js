import Database from 'better-sqlite3'
import Fastify from 'fastify'
import * as schemas from './schemas.js'

const db = new Database('music.db')
db.pragma('synchronous = full')

const byKey = db.prepare('select * from tracks where id = ?')
// With a bare `limit ?`, SQLite would plan the statement again for each request.
const byGenre = db.prepare('select * from tracks where genreId = ? order by id limit cast(? as integer)')
const insert = db.prepare(`
  insert into tracks (name, albumId, mediaTypeId, genreId, composer, milliseconds, bytes, unitPrice)
  values (@name, @albumId, @mediaTypeId, @genreId, @composer, @milliseconds, @bytes, @unitPrice)`)

const app = Fastify()

app.get('/tracks/:id', { schema: schemas.item }, (request, reply) => {
  return byKey.get(request.params.id) ?? reply.callNotFound()
})

app.get('/tracks', { schema: schemas.list }, ({ query }) => ({
  data: byGenre.all(query.genreId, query.limit),
}))

app.post('/tracks', { schema: schemas.create }, (request, reply) => {
  const track = { albumId: null, genreId: null, composer: null, bytes: null, ...request.body }
  try {
    const id = insert.run(track).lastInsertRowid
    reply.code(201).header('location', `/tracks/${id}`)
    return { id, ...track }
  } catch (error) {
    if (error.code === 'SQLITE_CONSTRAINT_FOREIGNKEY') error.statusCode = 422
    throw error
  }
})

console.log(`listening on ${await app.listen({ host: '127.0.0.1', port: 0 })}`)
