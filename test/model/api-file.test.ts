import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { ConfigError, createApi } from 'kairos-rest'
import { describe, expect, test } from 'vitest'
import { clientOf, startApi } from '../support/api.ts'
import { folder } from '../support/command.ts'

async function faultsOf(text) {
  const error = await createApi(join(folder({ 'kairos.yaml': text }), 'kairos.yaml')).catch((error) => error)
  expect(error).toBeInstanceOf(ConfigError)
  return error
}

const authors = 'resources:\n  authors:\n    fields: { name: string }\n'
const books = (...lines) => `${authors}  books:\n${lines.map((line) => `    ${line}\n`).join('')}`
const titled = (...lines) => books('fields: { title: string, authorId: ref(authors), extra: json }', ...lines)
const withAuth = (text) => `${text}auth: custom\n`

describe('a slip in the file is shown at its place, with the way on', () => {
  test.each([
    ['a misspelt key', titled('uniqe: title'), '6:5', 'Did you mean "unique"?'],
    ['a misspelt type', books('fields:', '  title: strng'), '6:14', 'string'],
    ['a type cut short', books('fields: { price: decimal(10,2) }'), '5:22', 'quot'],
    ['a ref to nothing', books('fields:', '  authorId: ref(author)'), '6:17', 'Did you mean "authors"?'],
    ['a ref in a list', books('fields:', '  authors: set<ref(authors)>'), '6:16', 'use links'],
    ['a ref in a map', books('fields:', '  by:', '    who: ref(authors)'), '7:14', 'whole field'],
    ['a ref to itself as the key', books('fields:', '  id: ref(books)'), '6:11', 'leads back'],
    ['a default that is no key', books('fields:', '  by: ref(authors) = nobody'), '6:11', 'default'],
    ['an unknown field in a group', titled('unique: [[title, autorId]]'), '6:22', 'Did you mean "authorId"?'],
    ['an index on JSON', titled('index: extra'), '6:12', 'holds JSON'],
    ['a key that may be null', books('key: code', 'fields:', '  code: ?string'), '7:13', 'Remove the ?'],
    ['a hidden key', titled('hidden: id'), '6:13', 'URL'],
    ['setNull on a required ref', titled('onDelete: { authorId: setNull }'), '6:27', 'Put ?'],
    ['onDelete on a plain field', titled('onDelete: { title: cascade }'), '6:17', 'not a ref'],
    ['a link named like a field', titled('links: { title: authors }'), '6:14', 'another name'],
    [
      'a link through no join table',
      titled('links: { by: { to: authors, through: authors } }'),
      '6:42',
      'one ref',
    ],
    [
      'a link through rows that have owners',
      withAuth(
        `${titled('links: { fans: { to: authors, through: likes } }')}  likes:
    owner: by
    fields: { by: string, bookId: ref(books), authorId: ref(authors) }\n`,
      ),
      '6:44',
      'every owner',
    ],
    [
      'a generated id that no uuid fits',
      books('generated: id', 'fields: { id: string(..8) }'),
      '5:16',
      'plain string',
    ],
    ['two columns of one name', books('fields: { title: string, Title: string }'), '5:30', 'already has'],
    ['a name too long for PostgreSQL', books('fields:', `  ${'é'.repeat(32)}: int`), '6:7', '63 bytes'],
    ['a rename from a name in use', titled('renamed: { title: extra }'), '6:23', 'still in use'],
    ['a reserved path', 'resources:\n  _health:\n    fields: { up: bool }\n', '2:3', 'not free'],
    ['access with no auth', titled('access: { read: user }'), '6:5', 'who is calling'],
    ['an owner with auth: none', `${titled('owner: title')}auth: none\n`, '6:5', 'who is calling'],
    ['a rule for owners with no owner', withAuth(titled('access: { read: owner }')), '6:21', 'owner: userId'],
    ['a misspelt rule', withAuth(titled('access: { raed: user }')), '6:15', 'Did you mean "read"?'],
    ['an origin with a path', `${authors}cors: https://example.com/app\n`, '4:7', 'host alone'],
    ['an unknown database', `${authors}database: oracle://host/db\n`, '4:11', 'sqlite:FILE'],
  ])('%s', async (_, text, place, words) => {
    const { message } = await faultsOf(text)
    expect(message).toContain(`kairos.yaml:${place}: `)
    expect(message).toContain(words)
  })

  test('every fault is shown at once', async () => {
    const { issues } = await faultsOf(titled('hidden: tite', 'index: [nope]', 'readOnly: [athorId]'))
    expect(issues.map(({ line }) => line)).toEqual([6, 7, 8])
  })

  test('a secret that is refused is not shown', async () => {
    const { message } = await faultsOf(`${authors}auth:\n  jwt:\n    secret: hunter2\n`)
    expect(message).toContain('at least 32 bytes')
    expect(message).not.toContain('hunter2')
  })
})

test('paths are relative to the file, and the database is kairos.db unless it says otherwise', async () => {
  const directory = folder({
    'api/kairos.yaml': `hooks: hooks.js\n${authors}`,
    'api/hooks.js':
      "export default (api) => api.resource('authors').action('ping', () => 'pong', { on: 'collection' })",
  })
  const api = await createApi(join(directory, 'api/kairos.yaml'))
  expect((await clientOf(api.fetch).post('/authors/ping')).body).toBe('pong')
  await api.close()
  expect(existsSync(join(directory, 'api/kairos.db'))).toBe(true)
})

describe('relations are named', () => {
  const people = { fields: { name: '?string' } }
  const relationsOf = async (resources, name) => {
    const { get } = await startApi({ resources })
    return /Use one of: (.*)\./.exec((await get(`/${name}?include=zzzzzzzz`)).body.detail)[1].split(', ')
  }

  test.each([
    ['authorId', 'author'],
    ['author_id', 'author'],
    ['AuthorID', 'Author'],
    ['paid', 'paid'],
  ])('%s as %s, and the way back after the resource', async (field, relation) => {
    const resources = { people, books: { fields: { [field]: 'ref(people)' } } }
    expect(await relationsOf(resources, 'books')).toEqual([relation])
    expect(await relationsOf(resources, 'people')).toEqual(['books'])
  })

  test('apart by field where they would clash', async () => {
    const resources = {
      people,
      books: { fields: { authorId: 'ref(people)', editorId: 'ref(people)', editor: 'string' } },
    }
    expect(await relationsOf(resources, 'books')).toEqual(['author', 'editorId'])
    expect(await relationsOf(resources, 'people')).toEqual(['booksByAuthor', 'booksByEditorId'])
  })

  test('from both sides of a link, which is one link where each side names the other', async () => {
    const resources = {
      people: { ...people, links: { clubs: 'clubs', friends: 'people' } },
      clubs: { ...people, links: { people: 'people' } },
    }
    expect(await relationsOf(resources, 'people')).toEqual(['clubs', 'friends', 'peopleByFriends'])
    const { post, put, get } = await startApi({ resources })
    await Promise.all([post('/people', [{}, {}]), post('/clubs', {})])
    await put('/people/2/clubs/1')
    expect((await get('/clubs/1/people')).body.data).toEqual([{ id: 2, name: null }])
  })
})
