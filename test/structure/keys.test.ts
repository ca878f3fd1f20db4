import { describe, expect, test } from 'vitest'
import { createModel } from '../../src/rest/model.ts'
import { startApi } from '../support/api.ts'
import { folder, kairos } from '../support/command.ts'
import { databases, stores } from '../support/databases.ts'
import { migrate, serve, served } from './support.ts'

const FAMILY = {
  dad: { fields: { code: '?string(..8)' }, unique: ['code'] },
  kid: {
    fields: { name: 'string(..8)', dadCode: '?ref(dad.code)', twin: '?ref(kid.name)' },
    unique: ['name'],
    onDelete: { twin: 'setNull' },
  },
}

describe.each(stores)('a ref to a unique field, in %s', (kind) => {
  test('is a relation both ways, and is enforced', async () => {
    const { get, post, patch, delete: remove } = await startApi({ resources: FAMILY }, kind)
    const ids = async (path) => (await get(path)).body.data.map(({ id }) => id)
    await post('/dad', [{ code: '2' }, { code: '1' }, {}])
    expect(
      (
        await post('/kid', [
          { name: 'a', dadCode: '2', twin: 'a' },
          { name: 'b', twin: 'a' },
        ])
      ).status,
    ).toBe(201)

    expect((await get('/dad/1?include=kid')).body.kid).toMatchObject([{ name: 'a' }])
    expect((await get('/kid/1?include=dadCode')).body.dadCode).toEqual({ id: 1, code: '2' })
    expect([await ids('/dad/1/kid'), await ids('/dad/2/kid'), await ids('/dad/3/kid')]).toEqual([[1], [], []])
    expect([await ids('/dad?kid.name=a'), await ids('/kid?dadCode.id=1')]).toEqual([[1], [1]])

    const { body } = await post('/kid', { name: 'c', dadCode: '3' })
    expect(body.errors).toMatchObject([{ pointer: '/dadCode', code: 'missing_ref' }])
    expect((await patch('/dad/1', { code: 'x' })).body).toMatchObject({ status: 409, code: 'in_use' })
    expect((await remove('/dad/1')).body).toMatchObject({ status: 409, code: 'in_use' })
    expect([(await patch('/dad/2', { code: 'x' })).status, (await remove('/dad/3')).status]).toEqual([
      200, 204,
    ])
    expect((await remove('/kid/1')).status).toBe(204)
    expect((await get('/kid/2')).body.twin).toBe(null)
  })
})

test('an import resolves refs to a unique field, also to later rows', async () => {
  const cwd = folder({
    'kairos.json': JSON.stringify({ resources: FAMILY }),
    'good.csv': 'name,twin\na,b\nb,a\n',
    'bad.csv': 'name,dadCode\nc,1\n',
  })
  const load = (file) => kairos(['import', 'kid', file, '--api', 'kairos.json'], { cwd })
  expect(await load('good.csv')).toMatchObject({ code: 0 })
  expect((await load('bad.csv')).stderr).toContain('No row of dad has the code "1"')
})

test.each([
  ['ref(dad.cod)', {}, 'Did you mean "code"?'],
  ['ref(dad.code)', {}, '"dad.code" is not unique'],
  ['ref(dad.code)', { unique: [['code', 'id']] }, '"dad.code" is not unique'],
  ['ref(dad.code)', { unique: ['code'], hidden: ['code'] }, '"dad.code" is hidden'],
])('%s to %j is a fault', (type, more, message) => {
  const resources = { dad: { fields: { code: 'string' }, ...more }, kid: { fields: { dad: type } } }
  expect(() => createModel({ resources })).toThrow(message)
})

test('a resource with a dot in its name wins over a field', () => {
  const resources = { ...FAMILY, 'dad.code': { fields: { n: 'int' } } }
  const { ref } = createModel({ resources }).resources.get('kid').fieldsByName.get('dadCode')
  expect([ref.target.name, ref.field.name]).toEqual(['dad.code', 'id'])
})

describe.each(databases)('on %s', (kind) => {
  test('a foreign key to a unique column is described as a ref', async () => {
    const { database, definition, get } = await served(
      kind,
      'CREATE TABLE dad (id int PRIMARY KEY, code varchar(4) UNIQUE)',
      'CREATE TABLE kid (id int PRIMARY KEY, code varchar(4), FOREIGN KEY (code) REFERENCES dad (code))',
      "INSERT INTO dad VALUES (1, 'a')",
      "INSERT INTO kid VALUES (7, 'a')",
    )
    expect(definition.resources.kid.fields.code).toBe('?ref(dad.code)')
    expect((await get('/dad/1?include=kid')).body.kid).toEqual([{ id: 7, code: 'a' }])

    // Earlier releases described it with a plain type.
    const older = await serve(database, ({ kid }) => Object.assign(kid.fields, { code: '?string(..4)' }))
    expect((await older.patch('/dad/1', { code: 'b' })).body.code).toBe('in_use')
    expect((await older.patch('/kid/7', { code: 'b' })).status).toBe(422)
  })

  test('with no primary key, a unique index on required columns is the key', async () => {
    const {
      database,
      definition,
      warnings,
      post,
      patch,
      get,
      delete: remove,
    } = await served(
      kind,
      'CREATE TABLE people (nick varchar(9) UNIQUE, email varchar(40) NOT NULL UNIQUE)',
      'CREATE TABLE seats (room int NOT NULL, place int NOT NULL, UNIQUE (room, place))',
      'CREATE TABLE notes (title varchar(9) UNIQUE)',
    )
    expect(warnings).toEqual([expect.stringContaining('notes has no key')])
    expect((await post('/people', { email: 'a@b' })).headers.location).toBe('/people/a%40b')
    expect((await post('/people', { email: 'a@b' })).body.errors).toMatchObject([
      { pointer: '/email', code: 'duplicate' },
    ])
    expect((await patch('/people/a@b', { nick: 'a' })).body).toEqual({ nick: 'a', email: 'a@b' })
    await post('/seats', { room: 1, place: 2 })
    expect([(await remove('/seats/1,2')).status, (await get('/seats/1,2')).status]).toEqual([204, 404])
    expect((await migrate(database, definition.resources)).steps).toEqual([
      'create table _kairos_idempotency',
    ])
  })

  test.runIf(kind !== 'mysql')('a deferred foreign key tells a row in use from a missing one', async () => {
    const deferred = 'DEFERRABLE INITIALLY DEFERRED'
    const {
      post,
      patch,
      get,
      delete: remove,
    } = await served(
      kind,
      'CREATE TABLE dad (id int PRIMARY KEY, code int UNIQUE, UNIQUE (id, code))',
      `CREATE TABLE kid (id int PRIMARY KEY, dad int REFERENCES dad ${deferred}, code int REFERENCES dad (code) ${deferred},
        a int, b int, FOREIGN KEY (a, b) REFERENCES dad (id, code) ${deferred})`,
      'INSERT INTO dad VALUES (1, 1), (2, 2)',
      'INSERT INTO kid (id, dad, code) VALUES (1, 1, 2)',
    )
    expect((await remove('/dad/1')).body).toMatchObject({ status: 409, code: 'in_use' })
    expect((await patch('/dad/2', { code: 3 })).body).toMatchObject({ status: 409, code: 'in_use' })
    expect((await post('/kid', { id: 2, a: 1, b: 2 })).body.errors).toMatchObject([{ code: 'missing_ref' }])
    expect((await patch('/kid/1', { a: 1, b: 2 })).body.errors).toMatchObject([{ code: 'missing_ref' }])
    expect((await get('/dad')).body.data).toHaveLength(2)
  })
})
