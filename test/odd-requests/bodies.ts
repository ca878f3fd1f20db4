import fc from 'fast-check'
import { RESOURCES } from './shop.ts'
import { asCsv, asJson, asXml, asYaml, mostly, oneOf, text, value, valueLike } from './values.ts'

export const fieldOf = (name) =>
  mostly(
    oneOf(...Object.keys(RESOURCES[name].row)),
    fc.oneof(text, oneOf('secret', 'userId', 'updatedAt')),
    8,
  )

/** A field and an odd value for it. */
export function oddEntryOf(name) {
  const plausible = Object.entries(RESOURCES[name].row).map(([field, sound]) =>
    fc.tuple(fc.constant(field), valueLike(sound)),
  )
  return mostly(fc.oneof(...plausible), fc.tuple(fieldOf(name), value), 4)
}

/** A row that is sound but for one field at most. */
export function rowOf(name) {
  const { row, needed } = RESOURCES[name]
  const odd = fc.array(oddEntryOf(name), { maxLength: 1 })
  return fc
    .tuple(fc.subarray(Object.keys(row).filter((field) => field !== 'id')), odd)
    .map(([fields, changes]) =>
      Object.fromEntries([...[...needed, ...fields].map((field) => [field, row[field]]), ...changes]),
    )
}

export const changeOf = (name) => oddEntryOf(name).map((entry) => Object.fromEntries([entry]))

export function rowsOf(name) {
  const list = fc.array(mostly(rowOf(name), value, 10), { maxLength: 3 })
  return fc.oneof(rowOf(name), rowOf(name), list, fc.record({ data: list }))
}

export function jsonPatchOf(name) {
  const inner = oneOf(
    '',
    '/',
    '/tags/0',
    '/tags/-',
    '/sizes/9',
    '/extra/a/1',
    '/extra/__proto__/x',
    '/box/width',
  )
  const pointer = mostly(
    fc.oneof(
      inner,
      fieldOf(name).map((field) => `/${field}`),
    ),
    value,
    12,
  )
  const op = mostly(oneOf('add', 'remove', 'replace', 'move', 'copy', 'test'), value, 20)
  return fc.array(mostly(fc.record({ op, path: pointer, from: pointer, value }), value, 20), { maxLength: 3 })
}

const FORMATS = [
  ['application/json', asJson],
  ['application/json', asJson],
  ['application/json', asJson],
  ['application/yaml', asYaml],
  ['application/xml', asXml],
  ['text/csv', asCsv],
]

const SPLINTERS = [
  ...[
    '\0',
    '\ufeff',
    '"',
    ',',
    '\n',
    '\r',
    '\\u',
    '\\ud800',
    '{',
    ']',
    '\t',
    '&#0;',
    '&x;',
    '<![CDATA[',
    '<a/>',
  ],
  ...[
    '&a [*a]',
    '*b',
    '<<: ',
    '!!binary ',
    '!!set ',
    '? ',
    '\n---\n',
    ' xsi:nil="true"',
    '<!DOCTYPE a [<!ENTITY x "y">]>',
  ],
]

const damage = fc.oneof(
  fc.nat().map((at) => (body) => body.slice(0, at % (body.length + 1))),
  fc.tuple(fc.nat(), oneOf(...SPLINTERS)).map(([seed, splinter]) => (body) => {
    const at = seed % (body.length + 1)
    return body.slice(0, at) + splinter + body.slice(at)
  }),
  oneOf('utf16le', 'latin1').map((encoding) => (body) => Buffer.from(`\ufeff${body}`, encoding)),
  fc.uint8Array({ maxLength: 12 }).map((bytes) => () => bytes),
)

/** The data in some format, now and then damaged or under the wrong name. */
export function encoded(data, format = oneOf(...FORMATS)) {
  const charset = oneOf('utf-16', 'latin1', '"UTF-8"', 'utf-7', '', '__proto__', 'replacement')
  const mislabel = fc.oneof(
    charset.map((name) => (type) => `${type}; charset=${name}`),
    oneOf('', '*/*', 'text/plain', 'constructor', ...FORMATS.map(([type]) => type)).map((type) => () => type),
  )
  const same = fc.constant((given) => given)
  return fc
    .tuple(mostly(data, value, 20), format, mostly(same, damage, 8), mostly(same, mislabel, 15))
    .map(([body, [type, write], harm, label]) => ({ type: label(type), body: harm(write(body)) }))
}

export const encodedAs = (type, data) => encoded(data, fc.constant([type, asJson]))
