import { parse } from 'csv-parse/sync'
import { before } from 'kairos-rest'
import { int, listOf, struct } from 'kairos-rest/schema'
import { describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'

const definition = {
  resources: {
    authors: { fields: { name: 'string' } },
    books: {
      hidden: ['secret'],
      fields: {
        title: 'string(1..)',
        year: '?int',
        price: '?decimal(30,20)',
        sold: 'bool = false',
        tags: '?stream<string>',
        'publisher?': { name: 'string', founded: '?int' },
        extra: 'json',
        secret: '?string',
        authorId: '?ref(authors)',
      },
    },
  },
}
const [YAML, XML, CSV] = ['application/yaml', 'application/xml', 'text/csv']
const as = (type) => ({ 'content-type': type })
const start = () => startApi(definition)

describe('every format', () => {
  test.each([
    ['text/yaml', 'title: Café €', 'application/yaml'],
    ['application/x-yaml', 'title: Café €', 'application/yaml'],
    ['text/xml', '<book><title>Café €</title></book>', 'application/xml; charset=utf-8'],
    ['application/csv', 'title\nCafé €', 'text/csv; charset=utf-8'],
  ])('%s is understood in any charset', async (type, text, answered) => {
    const { get, post } = await start()
    await post('/books', text, as(type))
    await post('/books', Buffer.from(`\ufeff${text}`, 'utf16le'), as(type))
    await post(
      '/books',
      Buffer.from(text.replace('€', '\x80'), 'latin1'),
      as(`${type}; charset=windows-1252`),
    )
    expect((await get('/books')).body.data.map(({ title }) => title)).toEqual(Array(3).fill('Café €'))
    expect((await get('/books', { accept: type })).headers['content-type']).toBe(answered)
    expect((await post('/books', text, as(`${type}; charset=klingon`))).status).toBe(400)
  })

  test.each([
    [YAML, 'title: a\nprice: 1.23456789012345678901\nsecret: hush'],
    [XML, '<a><title>a</title><price _type="number">1.23456789012345678901</price><secret>hush</secret></a>'],
    [CSV, 'title,price,secret\na,1.23456789012345678901,hush'],
  ])('%s keeps every digit, and shows no hidden field', async (type, body) => {
    const { post } = await start()
    const { text } = await post('/books', body, { ...as(type), accept: type })
    expect(text).toContain('1.23456789012345678901')
    expect(text).not.toMatch(/secret|hush/)
  })

  test.each([
    [YAML, 'copies: 2\nnote: "007"', "copies: 2\nnote: '007'\nat: '1970-01-01T00:00:00.000Z'\n"],
    [XML, '<order><copies>2</copies><note>007</note></order>', '<copies _type="number">2</copies>'],
    [CSV, 'Copies,note,gift\n2,007,', 'copies,note,at\r\n2,007,1970-01-01T00:00:00.000Z\r\n'],
  ])('an action takes and gives %s', async (type, body, result) => {
    const { api, post } = await start()
    const input = { copies: 'int', note: 'string', gift: '?bool' }
    const order = ({ input: { copies, note } }) => ({ copies, note, at: new Date(0), nothing: undefined })
    api.resource('books').action('order', order, { on: 'collection', input })
    expect((await post('/books/order', body, { ...as(type), accept: type })).text).toContain(result)
    expect((await post('/books/order', body.replace('2', 'x'), as(type))).body.errors).toMatchObject([
      { pointer: '/copies' },
    ])
  })

  test('an action may take a list or anything, and give a list or one value', async () => {
    const { api, post } = await start()
    const echo = ({ input }) => input
    const books = api.resource('books').action('echo', echo, { on: 'collection' })
    books.action('rows', echo, { on: 'collection', input: listOf(struct({ n: int() })) })
    expect((await post('/books/rows', 'n\n1', as(CSV))).body).toEqual([{ n: 1 }])
    expect((await post('/books/rows', '<a><b n="1"/></a>', as(XML))).body).toEqual([{ n: 1 }])
    expect((await post('/books/echo', 'a,b\n1,x', as(CSV))).body).toEqual({ a: '1', b: 'x' })
    expect((await post('/books/echo', [1, -2], { accept: CSV })).text).toBe('value\r\n1\r\n-2\r\n')
    for (const value of [5, '', 'no', [], {}, [{ a: [null, true] }], { data: [] }]) {
      for (const type of [XML, YAML]) {
        const { text } = await post('/books/echo', JSON.stringify(value), { accept: type })
        expect((await post('/books/echo', text, as(type))).body, text).toEqual(value)
      }
    }
  })

  test('a user adds one with two listeners', async () => {
    const { api, get, post } = await start()
    const FORM = 'application/x-www-form-urlencoded'
    const read = async (event) => {
      if (event.getRequest().headers.get('content-type') !== FORM) return
      event.input = Object.fromEntries(new URLSearchParams(Buffer.from(await event.body()).toString()))
    }
    const write = (event) => {
      if (event.getRequest().headers.get('accept') !== FORM || event.status >= 400) return
      const body = String(new URLSearchParams(event.getResponse()))
      event.setResponse(new Response(body, { status: event.status, headers: as(FORM) }))
    }
    api.on('process_*', read, before('decode')).on('response_*', write, before('encode'))
    const made = await post('/authors', 'name=Ada+L', { ...as(FORM), accept: FORM })
    expect(made).toMatchObject({ status: 201, text: 'id=1&name=Ada+L', headers: { location: '/authors/1' } })
    expect((await post('/authors', 'nam=x', { ...as(FORM), accept: FORM })).status).toBe(422)
    expect((await get('/authors/1', { accept: 'image/png' })).status).toBe(406)
  })
})

describe('XML as people write it', () => {
  const fields = '<title>0089</title>\n <year> 1965 </year><sold>true</sold>'
  test.each([
    [`<book>${fields}</book>`, { title: '0089', year: 1965, sold: true }],
    [fields, { title: '0089', year: 1965 }],
    ['<title>Dune</title>', { title: 'Dune' }],
    ['<book xmlns="urn:x" title="Dune" year="1965"/>', { title: 'Dune', year: 1965 }],
    ['<b><!-- c --><title><![CDATA[a<b]]> &amp; c</title><year/></b>', { title: 'a<b & c', year: null }],
    ['<b title="a"><tags>x</tags></b>', { tags: ['x'] }],
    ['<b title="a"><tags>x</tags><tags>y</tags></b>', { tags: ['x', 'y'] }],
    ['<b title="a"><tags>\n<tag>x</tag>\n</tags></b>', { tags: ['x'] }],
    ['<b title="a"><tags/><publisher/></b>', { tags: [], publisher: null }],
    [
      '<b title="a"><publisher name="C"><founded>1904</founded></publisher></b>',
      { publisher: { founded: 1904 } },
    ],
    ['<b title="a"><extra><n>1</n><n>2</n><m/></extra></b>', { extra: { n: ['1', '2'], m: '' } }],
    ['<books><book><title>a</title></book></books>', { data: [{ title: 'a' }] }],
    ['<book title="a"/><book title="b"/>', { data: [{ title: 'a' }, { title: 'b' }] }],
    ['<books/>', { data: [] }],
  ])('%s', async (body, expected) => {
    const { post } = await start()
    expect(await post('/books', body, as(XML))).toMatchObject({ status: 201, body: expected })
  })

  test('a PATCH changes only what it names', async () => {
    const { post, patch } = await start()
    await post('/books', { title: 'a', year: 1, sold: true, publisher: { name: 'C' } })
    const change = '<book><year xsi:nil="true"/><publisher><founded>1904</founded></publisher></book>'
    const expected = { title: 'a', year: null, sold: true, publisher: { name: 'C', founded: 1904 } }
    expect((await patch('/books/1', change, as(XML))).body).toMatchObject(expected)
    expect((await patch('/books/1', '<book/>', as(XML))).body).toMatchObject(expected)
  })

  test.each([
    ['<b><title>a</title><title>b</title></b>', 422, /\/title/],
    ['<b><title>a</title><year>soon</year></b>', 422, /\/year/],
    ['<b><titel>a</titel></b>', 422, /2 faults/],
    ['<b>\n<title>a</b>', 400, /line 2/],
    ['<b><title _type="text">a</title></b>', 400, /_type/],
    ['<b><extra _type="number">[1]</extra></b>', 400, /not a number/],
    ['<b><extra _type="json">{</extra></b>', 400, /column 24/],
    ['<!DOCTYPE b [<!ENTITY e SYSTEM "title.txt">]><b><title>&e;</title></b>', 400, /DOCTYPE/],
  ])('%s is refused', async (body, status, detail) => {
    const { post } = await start()
    expect((await post('/books', body, as(XML))).body).toMatchObject({ status, detail })
  })

  test('an answer cannot become a page', async () => {
    const { post } = await start()
    const extra = { xmlns: 'http://www.w3.org/1999/xhtml', 'h:script': '<script>', '"xmlns="a': 1 }
    const { text, headers } = await post('/books', { title: '<?xml-stylesheet?>', extra }, { accept: XML })
    expect(text).not.toMatch(/xmlns="|<h:|<script|<\?xml-/)
    expect(headers['content-security-policy']).toMatch(/default-src 'none'.*sandbox/)
  })
})

describe('CSV', () => {
  test('no cell is a formula, and negative numbers stay numbers', async () => {
    const { get, post } = await start()
    const titles = ['=1+1', '+1', '-1+1', '@A1', '\t=1', ' =1']
    await post(
      '/books',
      titles.map((title) => ({ title, year: -44 })),
    )
    const { text } = await get('/books?fields=title,year', { accept: CSV })
    expect(parse(text)).toEqual([['title', 'year'], ...titles.map((title) => [`'${title}`, '-44'])])
  })

  test('the header follows fields and include, also with no rows', async () => {
    const { get, post } = await start()
    const path = '/books?fields=title,author.name&include=author&count=true&limit=1'
    expect((await get(path, { accept: CSV })).text).toBe('title,author\r\n')
    await post('/authors', { name: 'Ada' })
    await post('/books', 'title,authorId\na,1\nb,1', as(CSV))
    const { text, headers } = await get(path, { accept: CSV })
    expect(parse(text, { columns: true })).toEqual([{ title: 'a', author: '{"name":"Ada"}' }])
    expect(headers).toMatchObject({ 'x-total-count': '2', link: expect.stringContaining('rel="next"') })
  })

  test.each([
    ['title,year\n"a\nb",1\nc,soon', [['/1/year', 4]]],
    [
      'title,tags\n"",[]\nb,[\nc,[],x',
      [
        ['/0/title', 2],
        ['/1/tags', 3],
        ['/2', 4],
      ],
    ],
    ['title,yaer\na,1', [['/0/yaer', 1]]],
    ['title,authorId\na,\n\nb,9', [['/1/authorId', 4]]],
  ])('the faults of %j have their lines', async (body, expected) => {
    const { get, post } = await start()
    const { status, errors } = (await post('/books', body, as(CSV))).body
    expect([status, errors.map(({ pointer, line }) => [pointer, line])]).toEqual([422, expected])
    expect(errors[0].detail).toMatch(new RegExp(`^Line ${expected[0][1]}: `))
    expect((await get('/books')).body.data).toEqual([])
  })

  test('PUT and PATCH take one row', async () => {
    const { post, patch } = await start()
    await post('/books', { title: 'a', sold: true })
    expect((await patch('/books/1', 'year\n5', as(CSV))).body).toMatchObject({
      title: 'a',
      year: 5,
      sold: true,
    })
    expect((await patch('/books/1', 'year\nx', as(CSV))).body.errors).toMatchObject([
      { pointer: '/year', line: 2 },
    ])
    expect((await patch('/books/1', 'year\n1\n2', as(CSV))).body.errors).toMatchObject([
      { code: 'row_count' },
    ])
  })
})
