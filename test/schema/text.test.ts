import { validate } from 'kairos-rest/schema'
import { shorthand } from 'kairos-rest/shorthand'
import { describe, expect, test } from 'vitest'
import { fromElement } from '../../src/schema/from-elements.ts'
import { fromText } from '../../src/schema/from-text.ts'

describe('one text', () => {
  const read = (type, text) => validate(shorthand(type), fromText(shorthand(type), text))

  test.each([
    ['int', ' -12 ', -12],
    ['float', '1e3', 1000],
    ['bool', 'TRUE', true],
    ['bool', '0', false],
    ['string', ' 007 ', ' 007 '],
    ['?string', '', ''],
    ['?int', '', null],
    ['?date', '', null],
    ['bigint', '9007199254740993', '9007199254740993'],
    ['int(0..9)|string', '5', 5],
    ['int(0..9)|string', '50', '50'],
    ['enum(1|2)', '1', '1'],
    ['scalar', '12', '12'],
    [
      'json',
      '{"id":9007199254740993,"a":"9007199254740993"}',
      { id: 9007199254740993n, a: '9007199254740993' },
    ],
    ['json', 'a: #b', 'a: #b'],
    ['set<int>', '[1,1,2]', [1, 2]],
  ])('%s reads %j', (type, text, value) => {
    expect(read(type, text)).toEqual({ ok: true, value })
  })

  test.each([
    ['bool', '', 'invalid_type'],
    ['bool = true', '', 'invalid_type'],
    ['bool', 'maybe', 'invalid_type'],
    ['int', '', 'invalid_type'],
    ['int', '0x10', 'invalid_type'],
    ['int', '1.0000000000000000001', 'invalid_type'],
    ['int', '9007199254740993', 'inexact'],
    ['int(..5)', '6', 'too_big'],
    ['float', '1e999', 'invalid_type'],
    ['set<int>', '{"a":1}', 'invalid_type'],
  ])('%s refuses %j', (type, text, code) => {
    expect(read(type, text).issues).toMatchObject([{ code }])
  })
})

describe('a document of text', () => {
  // An element is written as its text, or as a map from each key to the elements that have it.
  const view = {
    text: ({ content }) => (typeof content === 'string' ? content : undefined),
    entries: ({ content }) =>
      new Map(Object.entries(content).map(([key, all]) => [key, all.map((content) => ({ content }))])),
  }
  const read = (definition, content) => fromElement(shorthand(definition), { content }, view)
  const item = { id: ['1'] }

  test.each([
    ['types', { a: 'int', b: { c: 'bool' } }, { a: ['1'], b: [{ c: ['false'] }] }, { a: 1, b: { c: false } }],
    ['repeated elements', { a: 'stream<int>' }, { a: ['1', '2'] }, { a: [1, 2] }],
    ['a list of one', { a: 'stream<int>' }, { a: ['1'] }, { a: [1] }],
    ['a wrapped list', { a: 'stream<int>' }, { a: [{ item: ['1', '2'] }] }, { a: [1, 2] }],
    ['a list of one map', { 'a[]': { id: 'int' } }, { a: [item] }, { a: [{ id: 1 }] }],
    ['a wrapped list of one map', { 'a[]': { id: 'int' } }, { a: [{ item: [item] }] }, { a: [{ id: 1 }] }],
    [
      'empty elements',
      { a: 'set<int>', b: {}, c: 'string' },
      { a: [''], b: [''], c: [''] },
      { a: [], b: {}, c: '' },
    ],
    ['a prototype', { a: { 'prototype<string>': 'int' } }, { a: [{ x: ['1'] }] }, { a: { x: 1 } }],
    ['a union, once', { a: 'stream<int>|bool' }, { a: ['true'] }, { a: true }],
    ['a union, repeated', { a: 'int|stream<int>' }, { a: ['1', '2'] }, { a: [1, 2] }],
    ['what has no type', { a: 'mixed' }, { a: [{ b: ['1'], c: [''] }] }, { a: { b: '1' } }],
  ])('reads %s', (_, definition, content, data) => {
    expect(read(definition, content).data).toEqual(data)
  })

  test('tells which elements were overwritten', () => {
    const reading = read({ a: 'int' }, { a: ['1', '2'] }).children.get('a')
    expect(reading).toEqual({ data: 2, element: { content: '2' }, overwritten: [{ content: '1' }] })
  })
})
