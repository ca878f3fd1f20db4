import { once } from 'node:events'
import { feathers } from '@feathersjs/feathers'
import { KnexService } from '@feathersjs/knex'
import { bodyParser, errorHandler, koa, rest } from '@feathersjs/koa'
import knex from 'knex'

const Model = knex({ client: 'better-sqlite3', connection: { filename: 'music.db' }, useNullAsDefault: true })

const app = koa(feathers())
app.use(errorHandler())
app.use(bodyParser())
app.configure(rest())
// With `paginate`, Feathers would also count the rows, which no other server is asked to do.
app.use('tracks', new KnexService({ Model, name: 'tracks' }))

const server = await app.listen(0, '127.0.0.1')
if (!server.listening) await once(server, 'listening')
console.log(`listening on http://127.0.0.1:${server.address().port}`)
