import { toXsd, XsdGenerator } from 'kairos-rest/exporters'
import { metaSchema } from 'kairos-rest/metayaml'
import * as k from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'
import { describe, expect, test } from 'vitest'
import { namedToXsd } from '../../src/exporters/xsd/document.ts'
import { schemaOf } from '../../src/notations/source.ts'
import { array, node, prototype } from '../metayaml/support.ts'
import { folder, HOSTILE, server, warningsOf } from './samples.ts'
import { escaped, kairosTakes, verdicts, xmllint } from './xmllint.ts'

const closed = (written) => shorthand(written, { unknownKeys: 'reject' })
const inRoot = (body) => `<root>${body}</root>`

/** Both xmllint and Kairos take the good documents and refuse the bad ones. */
function expectVerdicts(schema, good, bad, { wrap = inRoot, ...options } = {}) {
  const documents = [...good, ...bad].map(wrap)
  const found = verdicts(toXsd(schema, options), documents)
  expect(documents.filter((_, index) => found[index])).toEqual(good.map(wrap))
  expect(documents.filter((xml) => kairosTakes(schemaOf(schema), xml))).toEqual(good.map(wrap))
}

describe.skipIf(!xmllint)('xmllint', () => {
  test('judges a MetaYaml schema, whose one key is the root element', () => {
    const base = '<port>80</port><host>a</host>'
    const good = [
      '',
      '<tls>true</tls><level>warn</level>',
      '<tag>V12</tag>',
      '<workers>auto</workers>',
      '<workers>4</workers>',
      '<level/>',
    ]
    good.push('<routes><route _key="GET /"><to>a</to><weight>1</weight></route><other to="b"/></routes>')
    good.push('<routes><to>a</to></routes><routes><to>b</to><fallback><to>c</to></fallback></routes>')
    const bad = [
      '<tls>yes</tls>',
      '<level>loud</level>',
      '<tag>12</tag>',
      '<workers>many</workers>',
      '<extra>1</extra>',
    ]
    bad.push(
      '<routes><a><to>a</to><weight>heavy</weight></a></routes>',
      '<routes><item><weight>1</weight></item></routes>',
    )
    const wrap = (body) => `<server>${body}</server>`
    expectVerdicts(
      server,
      good.map((body) => body + base),
      [
        ...bad.map((body) => base + body),
        '<host>a</host>',
        '<host/><port>1</port>',
        '<host>a</host><port>INF</port>',
      ],
      { wrap },
    )
  })

  test('takes a required value as an element or as an attribute', () => {
    expectVerdicts(
      closed({ db: { host: 'string', port: 'int' }, name: '?string' }),
      ['<db host="a" port="1"/>', '<db host="a"><port>1</port></db>'],
      ['<db host="a"/>', '<db host="a" port="x"/>', '<name>a</name>'],
    )
  })

  test('takes repeated elements for a list, in any order among the other children', () => {
    const schema = closed({
      id: 'int',
      tags: 'set<int>',
      'lines[]+': { n: 'int' },
      note: { text: '?string' },
    })
    const [id, tag, line, note] = [
      '<id>1</id>',
      '<tags>1</tags>',
      '<lines><n>1</n></lines>',
      '<note><text>a</text></note>',
    ]
    const bad = [
      id + note,
      id + line,
      line + note,
      `${id}${line}${note}<tags>x</tags>`,
      `${id}${line}${note}<lines><m>1</m></lines>`,
    ]
    expectVerdicts(schema, [id + line + note, tag + line + note + tag + id + line], bad)
  })

  test('counts the items of a list that is the only child', () => {
    const items = (count) => '<n>1</n>'.repeat(count)
    expectVerdicts(
      k.struct({ n: k.listOf(k.int(), { min: 2, max: 3 }) }),
      [items(2), items(3)],
      [items(1), items(4)],
    )
  })

  test('checks named keys where unknown ones are allowed', () => {
    const schema = shorthand({ name: 'string', level: 'enum(a|b) = a', db: { name: 'string', port: 'int' } })
    const db = '<db><name>b</name><port>1</port></db>'
    const bad = [
      db,
      '<name>a</name>',
      `<name>a</name><level>c</level>${db}`,
      '<name>a</name><db><name>b</name><port>x</port></db>',
    ]
    expectVerdicts(schema, [`<name>a</name>${db}`, `<x><y>1</y></x>${db}<name>a</name>`], bad)
  })

  test('loosens a name that has two types among wildcards, and says so', () => {
    const schema = shorthand({ id: 'int', user: { id: 'uuid' } })
    const user = '<user><id>123e4567-e89b-12d3-a456-426614174000</id></user>'
    expectVerdicts(schema, [`<id>1</id>${user}`], [`<id>x</id>${user}`])
    expect(warningsOf(toXsd, schema)).toContainEqual(expect.stringMatching(/^user\.id: .*another <id>/))
  })

  test('types the items of a prototype', () => {
    const schema = {
      root: array({ ports: prototype(node('number'), { _max_items: 2 }), name: node('text') }),
    }
    const good = [
      '<ports><item _key="http">80</item><ssh>22</ssh></ports>',
      '<ports>80</ports><ports>22</ports>',
    ]
    expectVerdicts(schema, good, ['<ports><item>x</item></ports>', '<ports><a>1</a><b>2</b><c>3</c></ports>'])
    expectVerdicts(schema, [good[1]], ['<ports>80</ports><ports>x</ports>'], { prototypes: 'lists' })
  })

  test('takes a null map that cannot be left out', () => {
    const point = k.nullable(k.struct({ x: k.int() }))
    const schema = k.struct({ one: point, many: k.listOf(point, { min: 1 }) })
    const wrap = (body) => `<root xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">${body}</root>`
    const good = ['<one xsi:nil="true"/><many x="1"/>', '<one x="1"/><many x="1"/><many xsi:nil="true"/>']
    expectVerdicts(schema, good, ['<one x="a"/><many x="1"/>', '<many x="1"/>'], { wrap })
    expect(warningsOf(toXsd, schema)).toContain('one.x: The export does not check that this is present.')
  })

  test('takes an empty list of maps, and still asks for the keys of an item', () => {
    const schema = k.struct({
      id: k.int(),
      lines: k.listOf(k.struct({ n: k.int(), m: k.optional(k.int()) })),
    })
    const good = ['<root id="1" lines=""/>', '<root id="1"><lines n="1"/></root>']
    const bad = ['<root id="1" lines="1"/>', '<root id="1"><lines m="1"/></root>']
    expectVerdicts(schema, good, bad, { wrap: (document) => document })
    expect(verdicts(toXsd(schema), ['<root id="1"/>'])).toEqual([true])
    expect(warningsOf(toXsd, schema)).toEqual(['lines: The export does not check that this list is present.'])
  })

  test('follows recursion', () => {
    const nested = (last) => `<name>a</name><folders><folders>${last}</folders><name>b</name></folders>`
    expectVerdicts(folder, [nested('<name>c</name>')], [nested('<name>c</name><size>1</size>')])
  })

  test('takes any option of a choice between maps', () => {
    const store = k.union([
      k.struct({ kind: k.oneOf(['disk']), dir: k.string() }),
      k.struct({ kind: k.oneOf(['s3']), ttl: k.int() }),
    ])
    expectVerdicts(
      k.struct({ store }),
      ['kind="disk" dir="a"', 'kind="s3" ttl="1"'],
      ['ttl="1"', 'kind="ftp"', 'kind="s3" ttl="x"'],
      { wrap: (attributes) => `<store ${attributes}/>` },
    )
  })

  test.each([
    ['int(1..9)', ['9', ' 1 '], ['0', '1.5', '']],
    ['?float(0..1)', ['1e-3', ''], ['2', 'NaN']],
    ['string(2..3)', ['😀😀😀', ' a'], ['a', 'abcd']],
    ['bigint', ['9'.repeat(40)], ['1.0']],
    ['decimal(32,2)', [`${'9'.repeat(30)}.990`, '.5'], ['9'.repeat(31), '0.001', '.']],
    ['date', ['2024-02-29', '2000-02-29'], ['1900-02-29', '2024-04-31', '2024-01-01Z']],
    ['datetime', ['2024-03-10T09:30:00.5+01:00'], ['2024-03-10T09:30:00']],
    ['email', ['ada.l@mail.example.com'], ['ada@example']],
    ['bytes', ['YQ==', 'YWI'], ['Y']],
    ['int|bool', ['4', 'false'], ['four']],
    ['pattern(/\\d-\\w/)', ['a1-_b'], ['٣-a', '1-é']],
  ])('checks %s', (type, good, bad) => {
    expectVerdicts(closed({ v: type }), good, bad, { wrap: (text) => `<v>${text}</v>` })
  })

  test('loads an export whose keys, values and descriptions are hostile', () => {
    const word = HOSTILE.replace('\0', '')
    const v = k.oneOf([word, HOSTILE], { description: HOSTILE })
    expectVerdicts(
      k.struct({ v, [HOSTILE]: k.optional(k.int()), '1st': k.int() }),
      [`<v>${escaped(word)}</v><x _key="1st">1</x>`],
      ['<v>a</v><x _key="1st">1</x>'],
    )
  })

  test('loads the export of the meta-schema, and of several schemas at once', () => {
    expect(verdicts(toXsd(metaSchema()), ['<root _type="text"/>'])).toHaveLength(1)
    const xsd = namedToXsd(
      new Map([
        ['order lines', closed({ n: 'int' })],
        ['folders', folder],
      ]),
    )
    expect(verdicts(xsd, ['<order_lines n="1"/>', '<folders name="a"/>', '<folders n="1"/>'])).toEqual([
      true,
      true,
      false,
    ])
  })

  test('takes the wrapper that is asked for', () => {
    const schema = closed({ a: 'int', b: 'int' })
    expect(
      verdicts(toXsd(schema, { rootElement: 'app' }), [
        '<app a="1" b="2"/>',
        '<root a="1" b="2"/>',
        '<a>1</a>',
      ]),
    ).toEqual([true, false, false])
  })

  test('takes what XsdGenerator builds, indented or not', () => {
    const [indented, flat] = [true, false].map((indent) => new XsdGenerator().build(server, indent))
    expect([indented.includes('\n  <'), flat.includes('\n')]).toEqual([true, false])
    expect(verdicts(flat, ['<server host="a" port="1"/>', '<server host="a"/>'])).toEqual([true, false])
  })
})

test('a pattern that looks ahead is reported', () => {
  expect(warningsOf(toXsd, closed({ v: 'pattern(/^(?!a)/)' }))).toEqual([
    'v: The export does not check the pattern /^(?!a)/.',
  ])
})

test.each(['a b', 'a'])('%j cannot be the wrapper', (rootElement) => {
  expect(() => toXsd({ a: 'int', b: 'int' }, { rootElement })).toThrow(k.SchemaError)
})
