import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { clientOf, startApi } from '../support/api.ts'
import { root } from '../support/command.ts'
import { checked } from '../support/openapi.ts'

export const LIBRARY = join(root, 'examples/library/kairos.yaml')

/** An API whose client throws on any answer that the document does not allow. */
export async function startChecked(definition, options = {}) {
  const { api, get } = await startApi(definition, 'memory', options)
  const document = async () => (await get(`${options.prefix ?? ''}/openapi.json`)).body
  return { api, document, ...clientOf(checked(api.fetch, options.prefix)) }
}

export async function startLibrary(options = {}) {
  const library = await startChecked(LIBRARY, options)
  const rows = readFileSync(join(root, 'examples/library/rows.json'), 'utf8')
  await library.post(`${options.prefix ?? ''}/_batch`, rows)
  return library
}

export const KEYS = { admin: 'a'.repeat(32), ada: 'b'.repeat(32), clerk: 'c'.repeat(32) }

export const WITH_AUTH = {
  auth: { jwt: { secret: 's'.repeat(32) }, keys: KEYS },
  rateLimit: { requests: 1000 },
  resources: {
    people: {
      fields: { name: 'string', passcode: 'string = opensesame', mentorId: '?ref(people)', salt: '?string' },
      hidden: ['passcode', 'mentorId', 'salt'],
      readOnly: ['salt'],
      access: { read: 'admin', create: 'anyone', update: ['admin', 'clerk'] },
    },
    notes: {
      owner: 'userId',
      fields: { userId: 'string', text: 'string' },
      access: { read: ['owner', 'admin'], create: 'user', update: 'owner', delete: 'admin' },
    },
    news: { fields: { text: 'string', noteId: 'ref(notes)' }, access: { read: 'anyone', create: 'user' } },
  },
}

export const ODD_NAMES = {
  name: '</title><img src=x onerror=alert(1)>',
  description: '<b>bold</b> **stars** ![image](/picture.png)',
  resources: {
    'order items': {
      key: ['order id', 'n}o'],
      fields: {
        'order id': 'int',
        'n}o': 'string',
        'List Price': 'decimal(6,2) -- <i>net</i>',
        'a,b': '?int',
      },
    },
    order_items: { fields: { sort: 'int', limit: '?string', data: 'json', $ref: '?string', 'a.b': '?bool' } },
    'v1.{x}': { fields: JSON.parse('{ "__proto__": "?string", "constructor": "?string" }') },
    книги: { key: 'шифр', fields: { шифр: 'string', автор: '?ref(著者)' }, links: { 'a/b': 'книги' } },
    著者: { fields: { 名前: 'string' } },
    Problem: { fields: { title: 'int' } },
    API: { key: [], fields: { text: 'string' } },
    '2024': { fields: { id: 'uuid', 'lines[]': { count: 'int = 1' } } },
    '???': { fields: { size: 'bigint', file: '?bytes' } },
  },
}

export function operationsOf({ paths }) {
  return Object.values(paths).flatMap((item) =>
    [...Object.values(item), ...Object.values(item['x-oai-additionalOperations'] ?? {})].filter(
      (operation) => operation.operationId,
    ),
  )
}

export const resolved = (document, part) =>
  part.$ref
    ?.split('/')
    .slice(1)
    .reduce((value, key) => value[key], document) ?? part

/** The parameters of an operation, by name. */
export function parametersOf(document, { parameters }) {
  return Object.fromEntries(
    parameters.map((part) => resolved(document, part)).map((part) => [part.name, part]),
  )
}
