// Three APIs get the same requests. One holds Ada's note, one has other hidden values, and one lacks the note.
// Whoever may not see a thing must get the very same answers with it and without it.

import { beforeAll, describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { stores } from '../support/databases.ts'
import { bearer, SECRET, sign, signedIn } from '../support/tokens.ts'
import { CALLERS, PRYING, SHOWING, SLIPS, TELLING } from './ways.ts'

const READERS = ['owner', 'auditor', 'service']
const definition = {
  auth: { jwt: { secret: SECRET }, keys: { service: 'key-of-the-service' } },
  resources: {
    teams: {
      fields: { name: 'string', pin: 'string' },
      hidden: 'pin',
      links: { pinned: 'notes' },
      access: { read: 'anyone', update: 'user', seed: 'service' },
    },
    notes: {
      owner: 'userId',
      fields: {
        userId: 'string',
        text: 'string',
        pin: 'string',
        stars: 'int = 0',
        draft: '?json',
        teamId: '?ref(teams)',
        sponsorId: '?ref(sponsors)',
      },
      hidden: ['pin', 'sponsorId'],
      readOnly: 'stars',
      access: {
        read: READERS,
        create: 'user',
        update: READERS,
        delete: 'service',
        sign: 'owner',
        like: 'user',
        report: 'anyone',
      },
    },
    sponsors: { fields: { name: '?string' }, access: { read: 'anyone' } },
    comments: {
      fields: { text: '?string', noteId: '?ref(notes)', teamId: '?ref(teams)' },
      access: { read: 'anyone', create: 'anyone', update: 'anyone' },
    },
  },
}

const HEADERS = {
  nobody: {},
  'bad token': bearer(await sign({ sub: 'ada' }, { key: Buffer.alloc(32, 1) })),
  // No role stands in for being the owner, and no other spelling for being Ada.
  user: await signedIn('Ada ', 'owner'),
  owner: await signedIn('ada'),
  role: await signedIn('ida', 'auditor'),
  'API key': bearer('key-of-the-service'),
}
const OUTSIDERS = CALLERS.slice(0, 3)

/** Where note 1 is lacking, Ada has another, so that it is the row that makes the difference. */
async function startWorld(kind, { pin = 'pin-real', sponsorId = 1, hasNote = true } = {}) {
  const world = await startApi(definition, kind)
  const notes = world.api.resource('notes')
  for (const name of ['echo', 'sign', 'like', 'report']) notes.action(name, ({ previous }) => previous)
  notes.verb('PEEK', ({ previous }) => ({ copies: [{ ...previous }] }))
  notes.action('context', async ({ db }) => ({ teams: await db.resource('teams').list() }))

  const seed = async ({ db }) => {
    const create = (name, row) => db.resource(name).create(row)
    for (const id of [1, 2]) {
      await create('teams', { id, name: `Team ${id}`, pin })
      await create('sponsors', { id })
    }
    const common = { pin, sponsorId, teamId: 1 }
    await create('notes', { id: hasNote ? 1 : 9, userId: 'ada', text: hasNote ? 'A diary' : 'Z', ...common })
    await create('notes', { id: 2, userId: 'Ada ', text: 'Shopping', ...common })
    await create('comments', { id: 1, noteId: hasNote ? 1 : null, teamId: 1 })
    await create('comments', { id: 2 })
  }
  world.api.resource('teams').action('seed', seed, { on: 'collection' })
  const service = world.with(HEADERS['API key'])
  expect((await service.post('/teams/seed')).status).toBe(204)
  for (const id of hasNote ? [1, 2] : [2]) await service.put(`/teams/1/pinned/${id}`)
  return world
}

function whole({ status, headers, text }) {
  return {
    status,
    headers: { ...headers, 'x-request-id': '' },
    text: text.replace(headers['x-request-id'], ''),
  }
}

/** A comment shows its own `noteId` to whoever may read the comment. */
const apartFromRef = ({ status, headers, text }) =>
  text.includes('"noteId"')
    ? { status, text: text.replaceAll('"noteId":1', '"noteId":null') }
    : { status, headers, text }

describe.each(stores)('on %s', (kind) => {
  let worlds = []
  beforeAll(async () => {
    const changes = [{}, { pin: 'pin-other', sponsorId: 2 }, { hasNote: false }]
    worlds = await Promise.all(changes.map((change) => startWorld(kind, change)))
  }, 60_000)

  describe.each(CALLERS)('%s', (caller) => {
    const isOutsider = OUTSIDERS.includes(caller)

    async function ask(send, statuses) {
      const asked = worlds.slice(0, isOutsider ? 3 : 2).map((world) => send(world.with(HEADERS[caller])))
      const [real, otherPins, noNote] = (await Promise.all(asked)).map(whole)
      expect(real.status, real.text).toBe(statuses[CALLERS.indexOf(caller)])
      expect(real).toEqual(otherPins)
      if (isOutsider) expect(apartFromRef(real)).toEqual(apartFromRef(noNote))
      return real.text
    }

    test.each(SHOWING.map(([name, send, statuses, others = []]) => [name, send, statuses, others]))(
      'sees the note only as a reader: %s',
      async (_, send, statuses, others) => {
        const text = await ask(send, statuses)
        expect(text.includes('A diary')).toBe(!isOutsider && !others.includes(caller))
        expect(text).not.toMatch(/\bpin\b|sponsor/)
      },
    )
    test.each(TELLING)('learns of the note only as a reader: %s', (_, send, statuses) => ask(send, statuses))
    test.each(PRYING)('learns no hidden value: %s', (_, send, statuses) => ask(send, statuses))
  })

  test('no hint names a hidden field', async () => {
    for (const send of SLIPS) {
      const { body } = await send(worlds[0].with(HEADERS.owner))
      expect([400, 422]).toContain(body.status)
      expect(JSON.stringify(body)).not.toMatch(/\bpin\b|sponsor/)
    }
  })

  test('after all those writes, the note has its hidden, read-only and owner fields still', async () => {
    const [world] = worlds
    let stored = {}
    world.api.resource('notes').on('process_get', ({ previous }) => {
      stored = previous
    })
    await world.get('/notes/1', HEADERS.owner)
    expect(stored).toMatchObject({ userId: 'ada', text: 'A diary', pin: 'pin-real', sponsorId: 1, stars: 0 })
  })
})
