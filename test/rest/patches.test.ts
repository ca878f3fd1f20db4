import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { stores } from '../support/databases.ts'
import { corpus } from '../support/needs.ts'
import { expectProblem, faultsOf, useApi } from './support.ts'

const resources = {
  docs: {
    fields: {
      title: 'string = none',
      doc: '?json',
      tags: '?set<string>',
      secret: '?string',
      'publisher?': { name: 'string', city: '?string' },
    },
    hidden: 'secret',
  },
}
const first = { id: 1, title: 'One', doc: null, tags: ['a'], publisher: { name: 'Pen', city: 'Oslo' } }
const suites = ['tests.json', 'spec_tests.json'].flatMap((file) => corpus(`json-patch/${file}`) ?? [])

/** The document is one field of a row, so each pointer gains a step. What is no pointer stays as it is. */
function intoField(step) {
  const moved = { ...step }
  for (const key of ['path', 'from'])
    if (typeof step[key] === 'string' && /^(\/|$)/.test(step[key])) moved[key] = `/doc${step[key]}`
  return moved
}

describe.each(stores)('patches on %s', (kind) => {
  const app = useApi(kind, { resources }, { docs: [{ ...first, secret: 'hush' }] })
  const merge = (body) => app.patch('/docs/1', body, { 'content-type': 'application/merge-patch+json' })
  const apply = (steps) => app.patch('/docs/1', steps, { 'content-type': 'application/json-patch+json' })

  test('Merge Patch merges maps, removes at null and replaces all else', async () => {
    const cases = [
      [{ a: 1, b: { c: 2, d: 3 } }, { a: null, b: { c: 4 } }, { b: { c: 4, d: 3 } }],
      [{ a: [1, 2] }, { a: [null] }, { a: [null] }],
      [[1], { a: { b: null } }, { a: {} }],
      [{ a: null }, { b: 1 }, { a: null, b: 1 }],
      [{ a: 1 }, 'text', 'text'],
      [{ a: 1 }, null, null],
    ]
    for (const [doc, patch, expected] of cases) {
      await app.put('/docs/1', { doc })
      expect((await merge({ doc: patch })).body.doc).toEqual(expected)
    }
  })

  test('the merged value is what is checked', async () => {
    expect((await app.patch('/docs/1', { publisher: { city: 'Rome' } })).body.publisher).toEqual({
      name: 'Pen',
      city: 'Rome',
    })
    expect(faultsOf(await merge({ publisher: { name: null } }))).toEqual({ '/publisher/name': 'missing' })
    expect(faultsOf(await merge({ nothing: null }))).toEqual({ '/nothing': 'unknown_key' })
  })

  test('JSON Patch works on the whole row', async () => {
    const { body } = await apply([
      { op: 'test', path: '/title', value: 'One' },
      { op: 'add', path: '/tags/-', value: 'b' },
      { op: 'copy', from: '/publisher/city', path: '/title' },
      { op: 'move', from: '/publisher', path: '/doc' },
    ])
    expect(body).toEqual({ id: 1, title: 'Oslo', doc: first.publisher, tags: ['a', 'b'], publisher: null })
  })

  test('a JSON Patch that fails anywhere changes nothing', async () => {
    const after = (step) => apply([{ op: 'replace', path: '/title', value: 'Two' }, step])
    expectProblem(await after({ op: 'test', path: '/title', value: 'One' }), 409, 'test_failed')
    expectProblem(await after({ op: 'remove', path: '/tags/5' }), 422, 'invalid_patch')
    expectProblem(await after({ op: 'copy', from: '/secret', path: '/title' }), 422, 'invalid_patch')
    expectProblem(await after({ op: 'add', path: '/__proto__/x', value: 1 }), 422, 'invalid_patch')
    expect(
      expectProblem(await after({ op: 'swap', path: '/title' }), 400, 'invalid_patch').errors[0].pointer,
    ).toBe('/1/op')
    expectProblem(await apply({ title: 'Two' }), 400, 'invalid_patch')
    expect(faultsOf(await after({ op: 'add', path: '/tags/0', value: 1 }))).toEqual({
      '/tags/0': 'invalid_type',
    })
    expect(faultsOf(await after({ op: 'replace', path: '/id', value: 2 }))).toEqual({ '/id': 'key_mismatch' })
    expect(faultsOf(await after({ op: 'remove', path: '' }))).toEqual({ '': 'invalid_type' })
    expect((await app.get('/docs/1')).body).toEqual(first)
  })

  test('a small patch cannot copy its way to a huge row', async () => {
    const doubling = Array(40).fill({ op: 'copy', from: '/doc', path: '/doc/-' })
    expectProblem(
      await apply([{ op: 'add', path: '/doc', value: ['x'.repeat(9999)] }, ...doubling]),
      413,
      'limit_exceeded',
    )
  })

  test.skipIf(suites.length === 0)('the public JSON Patch suites pass through a json field', async () => {
    const cases = suites
      .flatMap((file) => JSON.parse(readFileSync(file, 'utf8')))
      .filter(({ patch, disabled }) => patch && !disabled)
    expect(cases.length).toBeGreaterThan(100)
    for (const { doc, patch, error, expected = doc } of cases) {
      await app.put('/docs/1', { doc })
      const { status } = await apply(patch.map(intoField))
      expect(error ? [400, 409, 422] : [200], JSON.stringify(patch)).toContain(status)
      expect((await app.get('/docs/1')).body.doc, JSON.stringify(patch)).toEqual(expected)
    }
  })
})
