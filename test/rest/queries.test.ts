import { describe, expect, test } from 'vitest'
import { stores } from '../support/databases.ts'
import { expectProblem, useApi } from './support.ts'

const resources = {
  towns: {
    fields: {
      name: 'string',
      motto: '?string',
      size: '?int',
      tax: '?decimal(6,2)',
      coastal: '?bool',
      founded: '?date',
      kind: '?enum(city|village)',
      tags: '?set<string>',
    },
  },
  marks: { fields: { rank: '?int', label: '?string' } },
}
const towns = [
  {
    id: 1,
    name: 'Paris, TX',
    size: 9,
    tax: '10.00',
    coastal: false,
    founded: '1845-02-03',
    kind: 'city',
    tags: ['dry'],
  },
  {
    id: 2,
    name: 'Rome',
    motto: 'Мост',
    size: 100,
    tax: '9.50',
    coastal: true,
    kind: 'city',
    tags: ['old', 'dry'],
  },
  {
    id: 3,
    name: '5%',
    motto: 'a_b\\c',
    size: 10,
    tax: '100.00',
    founded: '2001-01-01',
    kind: 'village',
    tags: [],
  },
  { id: 4, name: '55', motto: 'axb to rome' },
]

const FILTERS = {
  'name=Rome': [2],
  'name=rome': [],
  'name[eq]=Paris, TX': [1],
  'size=9&size=10': [1, 3],
  'size[ne]=9': [2, 3, 4],
  'size[lt]=10': [1],
  'size[lte]=10': [1, 3],
  'size[gt]=10': [2],
  'size[gte]=10&size[lt]=100': [3],
  'size=1099511627776': [],
  'tax[gt]=9.999': [1, 3],
  'tax=9.5': [2],
  'coastal=false': [1],
  'coastal[ne]=true': [1, 3, 4],
  'founded[lt]=1900-01-01': [1],
  'kind=village': [3],
  'name[in]=Paris\\, TX,Rome': [1, 2],
  'size[in]=': [],
  'size[nin]=9,10': [2, 4],
  'size[null]=true': [4],
  'tags[null]=false': [1, 2, 3],
  'name[contains]=5%25': [3],
  'motto[contains]=a_b': [3],
  'motto[contains]=%5C': [3],
  'motto[contains]=мост': [2],
  'name[starts]=ro': [2],
  'name[starts]=ome': [],
  'name[ends]=tx': [1],
  'tags[has]=dry': [1, 2],
  'tags[has]=dry&tags[has]=old': [2],
  'tags[has]=dr': [],
  'q=ROME': [2, 4],
  'q=%25': [3],
  'q=rome&size[null]=false': [2],
  "name=' or 1=1 --": [],
}

const SORTS = {
  size: [1, 3, 2, 4],
  '-size': [2, 3, 1, 4],
  tax: [2, 1, 3, 4],
  '-founded': [3, 1, 2, 4],
  '-kind': [3, 1, 2, 4],
  'kind,-size': [2, 1, 3, 4],
  '-id': [4, 3, 2, 1],
}

/** Each with the word that its problem must name. */
const REFUSED = {
  'nmae=x': 'nmae',
  'name[like]=x': 'like',
  'name[]=x': 'name[]',
  'size=many': 'size',
  'size=1.5': 'size',
  'size=': 'size',
  'size[in]=1,x': 'size',
  'size[contains]=1': 'contains',
  'size[null]=maybe': 'size',
  'coastal=perhaps': 'coastal',
  'founded=2023-02-30': 'founded',
  'kind=hamlet': 'kind',
  'tags=dry': 'tags',
  'name=a%00b': 'name',
  'q=%00': 'q',
  'sort=height': 'height',
  'sort=tags': 'tags',
  'fields=height': 'height',
  'include=mayor': 'mayor',
  'limit=-1': 'limit',
  'limit=1&limit=2': 'limit',
  'offset=x': 'offset',
  'count=some': 'count',
  'after=nonsense': 'after',
  '__proto__=1': '__proto__',
  'constructor[eq]=1': 'constructor',
}

describe.each(stores)('queries on %s', (kind) => {
  const app = useApi(kind, { resources }, { towns })
  const answersTo = async (queries, ask) => {
    const answers = {}
    for (const query of Object.keys(queries)) answers[query] = await ask(query)
    return answers
  }

  test('each operator finds its rows', async () => {
    expect(await answersTo(FILTERS, (query) => app.pluck(`/towns?${query}`))).toEqual(FILTERS)
  })

  test('sort puts nulls last either way, and breaks ties by key', async () => {
    expect(await answersTo(SORTS, (sort) => app.pluck(`/towns?sort=${sort}`))).toEqual(SORTS)
  })

  test('text sorts by code point', async () => {
    const labels = ['B', 'Z', 'a', 'a ', 'é', '\uffee', '😀']
    await app.fill(
      'marks',
      labels.toReversed().map((label) => ({ label })),
    )
    expect(await app.pluck('/marks?sort=label', 'label')).toEqual(labels)
  })

  test('a fault of the query is a 400 that names it', async () => {
    for (const [query, word] of Object.entries(REFUSED)) {
      expect(expectProblem(await app.get(`/towns?${query}`), 400, 'invalid_parameter').detail).toContain(word)
    }
    expectProblem(await app.get('/towns/1?sort=name'), 400, 'invalid_parameter')
    expectProblem(await app.delete('/towns/1?name=Rome'), 400, 'invalid_parameter')
  })

  test('in takes 1,000 values, and limit 1,000 rows', async () => {
    const ids = (count) => Array.from({ length: count }, (_, index) => count + 2 - index).join()
    expect(await app.pluck(`/towns?id[in]=${ids(1000)}&limit=1000`)).toEqual([3, 4])
    expect(
      expectProblem(await app.get(`/towns?id[in]=${ids(1001)}`), 400, 'limit_exceeded').detail,
    ).toContain('1000')
    expect(expectProblem(await app.get('/towns?limit=1001'), 400, 'limit_exceeded').detail).toContain('1000')
  })

  test('fields keeps the order of the file', async () => {
    expect((await app.get('/towns/2?fields=size,name')).text).toBe('{"name":"Rome","size":100}')
    const pages = await app.pages('/towns?fields=name&sort=-size&limit=3')
    expect(pages).toEqual([[{ name: 'Rome' }, { name: '5%' }, { name: 'Paris, TX' }], [{ name: '55' }]])
  })

  test('count gives the total of the filter, on any page', async () => {
    const path = '/towns?size[gt]=0&count=true'
    const { body } = await app.get(`${path}&limit=2`)
    expect(body.total).toBe(3)
    expect((await app.get(`${path}&after=${body.next}`)).body).toMatchObject({ total: 3, next: null })
    expect((await app.get(`${path}&limit=0`)).body).toEqual({ data: [], next: null, total: 3 })
    expect((await app.get('/towns?count=false')).body).not.toHaveProperty('total')
  })

  test('offset skips rows once', async () => {
    expect(await app.pluck('/towns?offset=2')).toEqual([3, 4])
    expect(await app.pluck('/towns?offset=9')).toEqual([])
    expect((await app.pages('/towns?offset=1&limit=1')).flat()).toMatchObject([
      { id: 2 },
      { id: 3 },
      { id: 4 },
    ])
  })

  test('a page has 50 rows, and Link leads to the next', async () => {
    await app.fill('marks', Array(51).fill({ label: 'x y' }))
    const { body, headers } = await app.get('/marks?label=x y')
    expect(body.data).toHaveLength(50)
    const [, target] = /^<(.+)>; rel="next"$/.exec(headers.link)
    const last = await app.get(target)
    expect(last.body).toMatchObject({ data: [{ label: 'x y' }], next: null })
    expect(last.headers).not.toHaveProperty('link')
    expect((await app.get('/marks?limit=51')).body.next).toBeNull()
  })

  test('a Link too long for clients is left out, and next still leads on', async () => {
    const path = `/towns?limit=3&name[ne]=${'x'.repeat(17_000)}`
    expect((await app.get(path)).headers).not.toHaveProperty('link')
    expect((await app.pages(path)).flat()).toHaveLength(4)
  })

  test('following next gives each row once, through ties, nulls and long text', async () => {
    const label = (index) => [null, 'same', 'x'.repeat(1200) + (index % 2)][index % 3]
    await app.fill(
      'marks',
      Array.from({ length: 30 }, (_, index) => ({ rank: index % 2 ? null : index % 4, label: label(index) })),
    )
    for (const sort of ['rank', '-rank', 'label', '-label,rank', 'rank,-id']) {
      const whole = await app.rows(`/marks?sort=${sort}`)
      expect(whole).toHaveLength(30)
      expect((await app.pages(`/marks?sort=${sort}&limit=4`)).flat()).toEqual(whole)
    }
  })

  test('a cursor outlives its row, and is not moved by new ones', async () => {
    const { body } = await app.get('/towns?sort=size&limit=2')
    await app.delete('/towns/3')
    await app.fill('towns', [
      { name: 'a', size: 1 },
      { name: 'b', size: 2 },
    ])
    expect(await app.pluck(`/towns?sort=size&after=${body.next}`)).toEqual([2, 4])
  })

  test('a cursor of another list, or one that was changed, is a 400', async () => {
    const { next } = (await app.get('/towns?sort=name&limit=1')).body
    expectProblem(await app.get(`/towns?sort=-name&after=${next}`), 400, 'invalid_parameter')
    const [signature, position] = JSON.parse(Buffer.from(next, 'base64url').toString())
    for (const values of [['a\0', 1], ['\ud800', 1], ['a', 'b'], ['a', 1e30], [{}, 1], ['a']]) {
      const changed = Buffer.from(JSON.stringify([signature, position, ...values])).toString('base64url')
      expectProblem(await app.get(`/towns?sort=name&after=${changed}`), 400, 'invalid_parameter')
    }
  })
})
