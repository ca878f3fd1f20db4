import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { FormatError, XmlLoader } from 'kairos-rest/formats'
import { expect, test } from 'vitest'
import { folder } from '../support/command.ts'

const cases = JSON.parse(readFileSync(new URL('../cases/xml.json', import.meta.url), 'utf8'))
const load = (text) => new XmlLoader().load(text)

test.each(cases)('$name', ({ xml, result, error }) => {
  if (error) expect(() => load(xml)).toThrow(FormatError)
  else expect(JSON.stringify(load(xml))).toBe(JSON.stringify(result))
})

test.each([
  ['an empty element is skipped', '<a><b/><c>1</c><d></d></a>', { a: { c: '1' } }],
  ['an empty element replaces nothing', '<a><b>1</b><b/></a>', { a: { b: '1' } }],
  ['attributes without text have no _value', '<a x="1" y=""/>', { a: { x: '1', y: '' } }],
  [
    'a declaration is accepted',
    '<?xml version="1.0" encoding="UTF-8"?>\n<a>1</a><b>2</b>',
    { a: '1', b: '2' },
  ],
  ['text beside children is kept', '<a x="1">t<b>2</b></a>', { a: { x: '1', b: '2', _value: 't' } }],
  ['numeric keys are kept', '<a><b _key="10">x</b><b _key="20">y</b></a>', { a: { 10: 'x', 20: 'y' } }],
  [
    'prefixes are part of names',
    '<a xml:lang="en"><n:b>1</n:b></a>',
    { a: { 'xml:lang': 'en', 'n:b': '1' } },
  ],
  ['text and CDATA are joined', '<a>1<![CDATA[<&>]]><?skip me?>2</a>', { a: '1<&>2' }],
  ['line ends are normalised', '<a x="1\r\n2">3\r\n4</a>', { a: { x: '1 2', _value: '3\n4' } }],
])('%s', (_, xml, result) => {
  expect(load(xml)).toEqual(result)
})

test.each([
  ['', 1, /no XML element/],
  ['plain words', 1, /outside any element/],
  ['<a>1</a>\ntail', 2, /outside any element/],
  ['<?xml version="1.0"?>\n<!DOCTYPE a [<!ENTITY e "x">]>\n<a>&e;</a>', 2, /DOCTYPE/],
  ['\n<?xml version="1.0"?><a>1</a>', 2, /declaration/],
  ['<a>\n<b>R & D</b>\n<c>1</c>\n</a>', 2, /&amp;/],
  ['<a>\n<b url="?a=1&b=2"/>\n<c>1;</c>\n</a>', 2, /&amp;/],
  ['<a>\n<b>\n</a>', 3, /<\/b> is expected.*line 2/],
  ['<a>\n<b>1</b>\n', 1, /<a> is never closed/],
])('%j is refused at line %i', (xml, line, reason) => {
  expect(() => load(xml)).toThrow(expect.objectContaining({ line, message: expect.stringMatching(reason) }))
})

test('a file is read in the encoding that it declares', () => {
  const declared = (name) =>
    Buffer.from(`<?xml version="1.0" encoding="${name}"?><a>caf\xe9 \x80</a>`, 'latin1')
  const path = folder({ 'a.xml': declared('windows-1252'), 'b.xml': declared('EBCDIC-XY') })
  expect(new XmlLoader().loadFromFile(join(path, 'a.xml'))).toEqual({ a: 'café €' })
  expect(() => new XmlLoader().loadFromFile(join(path, 'b.xml'))).toThrow(/"EBCDIC-XY" is not supported/)
})

test.each([
  '<!DOCTYPE a>',
  '<!DOCTYPE a SYSTEM "a>[.dtd">',
  '<?xml version="1.0"?>\r\n<!-- note -->\r\n<?style x?><!DOCTYPE a PUBLIC\r\n  "-//X//EN"\r\n  \'x.dtd\'>',
  '<!DOCTYPE a [\n<!-- nothing -->\n] >',
])('%j declares nothing, and is skipped', (prolog) => {
  expect(load(`${prolog}\n<a>1</a>`)).toEqual({ a: '1' })
  expect(() => load(`${prolog}\n<a>&e;</a>`)).toThrow(
    expect.objectContaining({ line: prolog.split('\n').length + 1, column: 4 }),
  )
})

test.each([
  '<!DOCTYPE a SYSTEM "a.dtd" [<!ATTLIST a b CDATA "1">]><a/>',
  '<!DOCTYPE a [<!-- --><!ENTITY e "x"><!-- -->]><a/>',
  '<!DOCTYPE a [%e;]><a/>',
  '<a/><!DOCTYPE a>',
])('%j is refused', (xml) => {
  expect(() => load(xml)).toThrow(/DOCTYPE/)
})
