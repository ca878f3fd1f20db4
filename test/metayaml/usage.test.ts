import { JsonLoader, XmlLoader, YamlLoader } from 'kairos-rest/formats'
import { MetaYaml } from 'kairos-rest/metayaml'
import { parse } from 'kairos-rest/schema'
import { expect, test } from 'vitest'
import { array, choice, dataIssues, node, partial, prototype, required, text } from './support.ts'

const yaml = (source) => new YamlLoader().load(source)

const ferry = yaml(`
root:
  _type: array
  _children:
    ship: { _type: text, _not_empty: true }
    deck: { _type: enum, _values: [upper, lower] }
    seats: { _type: number, _strict: true }
    cars: { _type: boolean }
    stops:
      _type: prototype
      _prototype: { _type: array, _children: { port: { _type: text, _is_required: true } } }
    owner: { _type: partial, _partial: company }
    fare:
      _type: choice
      _choices:
        1: { _type: enum, _values: [free] }
        2: { _type: number }
    flag: { _type: pattern, _pattern: /o/ }
partials:
  company: { _type: array, _children: { name: { _type: text } } }
`)

test('all nine types in one schema take good data, and leave it as it is', () => {
  const data = {
    ship: 7,
    deck: 'upper',
    seats: 80,
    cars: 'true',
    stops: [{ port: 'Bodø' }, null],
    owner: null,
    fare: '2.5',
    flag: 'no',
  }
  expect(parse(new MetaYaml(ferry, true).toSchema(), structuredClone(data))).toEqual(data)
})

test('every fault is reported, with its path', () => {
  const data = {
    ship: '',
    deck: 'uper',
    seats: '80',
    cars: 1,
    stops: [{}],
    owner: { nmae: 1 },
    fare: 'x',
    flag: 'se',
  }
  const issues = dataIssues(ferry, data)
  expect(issues.map(({ path }) => path.join('.'))).toEqual([
    'ship',
    'deck',
    'seats',
    'cars',
    'stops.0.port',
    'owner.nmae',
    'fare',
    'flag',
  ])
  expect(issues[1].hint).toBe('Did you mean "upper"?')
  expect(issues[7].message).toBe('Expected text that matches /o/.')
})

test('a schema in any format checks data in any other', () => {
  const schemas = [
    yaml(
      '{ prefix: my_, root: { my_type: array, my_children: { port: { my_type: number, my_required: true } } } }',
    ),
    new JsonLoader().load(JSON.stringify({ root: array({ port: node('number', required) }) })),
    new XmlLoader().load(`
      <root _type="array"><_children><port _type="partial" _partial="port" _required="true"/></_children></root>
      <partials><port><_type>number</_type><_strict>false</_strict></port></partials>`),
  ]
  for (const schema of schemas) {
    expect(dataIssues(schema, new XmlLoader().load('<port>80</port>'))).toEqual([])
    expect(dataIssues(schema, yaml('port: high'))).toHaveLength(1)
    expect(dataIssues(schema, {})).toMatchObject([{ code: 'missing' }])
  }
})

test('documentation inside nested choices has a level for each', () => {
  const root = choice([array({ id: text }), choice({ short: array({ id: node('number') }), none: text })])
  expect(new MetaYaml({ root }).getDocumentationForNode(['id'])).toEqual({
    name: 'id',
    node: { _is_choice: 'true', 0: text, 1: { _is_choice: 'true', short: node('number') } },
    prefix: '_',
  })
})

test('recursive partials follow deep data, and cyclic data is an issue', () => {
  const schema = { root: partial('box'), partials: { box: choice([text, prototype(partial('box'))]) } }
  let deep = 'core'
  for (let level = 0; level < 300; level++) deep = [deep]
  expect(dataIssues(schema, deep)).toEqual([])
  const cyclic = []
  cyclic.push(cyclic, cyclic)
  expect(dataIssues(schema, cyclic)).toMatchObject([{ code: 'too_deep' }])
})

test('__proto__ is an ordinary name for a child and a partial', () => {
  const named = (value) => Object.fromEntries([['__proto__', value]])
  const schema = { root: array(named(partial('__proto__', required))), partials: named(node('number')) }
  expect(dataIssues(schema, named(1))).toEqual([])
  expect(dataIssues(schema, {})).toMatchObject([{ path: ['__proto__'] }])
  expect(Object.keys(new MetaYaml(schema).getDocumentationForNode().node._children)).toEqual(['__proto__'])
})
