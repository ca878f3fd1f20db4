import { ArrayNode, configTree, IntegerNode, RootNode, StringNode } from 'kairos-rest/config-tree'
import * as k from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'
import { expect, test } from 'vitest'

const { int, listOf, string, struct, validate } = k

const mail = struct({
  sender: k.email(),
  retries: k.withDefault(int({ max: 5 }), 3),
  login: k.optional(k.refine(struct({ user: string(), key: string() }), ({ user, key }) => user !== key)),
  ports: listOf(int()),
  relays: listOf(struct({ host: string() }), { max: 1 }),
  routes: k.dict(struct({ to: listOf(string()) })),
})
const good = { sender: 'a@example.com', ports: [25], relays: [{ host: 'a' }], routes: { x: { to: [] } } }

test.each([
  {},
  { sender: 'a', retries: 6 },
  { sender: undefined },
  { login: { user: 'a', key: 'b' } },
  { login: { user: 'a', key: 'a' } },
  { ports: { a: 1 } },
  { ports: ['25'] },
  { relays: [{ host: 'a' }, { hots: 'b' }] },
  { routes: { x: { to: [1] } } },
  { other: 1 },
])('agrees with its schema on %j', (change) => {
  const data = { ...good, ...change }
  expect(validate(configTree('mail', mail).toSchema(), data)).toEqual(validate(mail, data))
})

test('gives nodes that can be changed further', () => {
  const root = configTree('mail', mail)
  expect(root).toBeInstanceOf(RootNode)
  expect(root.name).toBe('mail')
  expect(root.getChild('retries')).toBeInstanceOf(IntegerNode)
  expect(root.getChild('relays')).toBeInstanceOf(ArrayNode)
  root.getChild('relays').addChild('port', new IntegerNode().setDefaultValue(25))
  root.getChild('sender').addValidation((sender) => sender.toUpperCase())
  root
    .getChild('ports')
    .addAllowedType('int')
    .addValidation((ports) => [ports].flat())
  root.removeChild('routes').addChild('name', new StringNode())
  expect(root.process({ sender: 'a@example.com', ports: 25, relays: [{ host: 'a' }], name: 'n' })).toEqual({
    sender: 'A@EXAMPLE.COM',
    retries: 3,
    ports: [25],
    relays: [{ host: 'a', port: 25 }],
    name: 'n',
  })
})

test('takes the shorthand, and recursive schemas', () => {
  const menu = shorthand({ label: '?string', 'items[]': k.lazy(() => menu), 'parent?': k.lazy(() => menu) })
  const data = { items: [{ label: 'a' }], parent: { parent: {} } }
  expect(configTree('menu', menu).process(data)).toEqual(k.parse(menu, data))
})
