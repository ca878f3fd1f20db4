import { once } from 'node:events'
import { gunzipSync } from 'node:zlib'
import { serve } from '@hono/node-server'
import { chromium } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { program } from '../support/needs.ts'
import { KEYS, ODD_NAMES, startChecked, startLibrary, WITH_AUTH } from './support.ts'

const OFFLINE = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map(
  (feature) => `--disable-${feature}`,
)

test('the files of the page are compressed and cached, and there are no others', async () => {
  const { api, get } = await startLibrary()
  expect((await get('/_docs')).headers['content-security-policy']).toContain("default-src 'none'")
  const { text, headers } = await get('/_docs/viewer.js')
  const request = new Request('http://localhost/_docs/viewer.js', {
    headers: { 'accept-encoding': 'br, gzip' },
  })
  expect(gunzipSync(await (await api.fetch(request)).arrayBuffer()).toString()).toBe(text)
  expect((await get('/_docs/viewer.js', { 'if-none-match': headers.etag })).status).toBe(304)
  expect((await get('/_docs/other.js')).status).toBe(404)
})

const executablePath = program('chromium')

describe.runIf(executablePath)('in Chromium', () => {
  let browser = null
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: OFFLINE })
  })
  afterAll(() => browser?.close())

  /** Opens a page of the API. `troubles` gets each request to another host, and each error of the page. */
  async function open({ api }, path) {
    const server = serve({ fetch: api.fetch, port: 0, hostname: '127.0.0.1', overrideGlobalObjects: false })
    await once(server, 'listening')
    const origin = `http://127.0.0.1:${server.address().port}`
    const page = await browser.newPage()
    onTestFinished(() => page.close().then(() => server.close()))
    const troubles = []
    page.on('request', (request) => new URL(request.url()).origin === origin || troubles.push(request.url()))
    page.on('console', (message) => message.type() === 'error' && troubles.push(message.text()))
    page.on('pageerror', (error) => troubles.push(error.message))
    await page.goto(origin + path)
    return { page, troubles }
  }

  async function execute(page, id, fields = {}) {
    const operation = page.locator(`.opblock[id$="-${id}"]`)
    await operation.locator('.opblock-summary-control').click()
    for (const [name, text] of Object.entries(fields)) {
      await operation.locator(`tr[data-param-name="${name}"] :is(input, textarea)`).fill(text)
    }
    await operation.getByRole('button', { name: 'Execute' }).click()
    return JSON.parse(await operation.locator('.live-responses-table .highlight-code code').innerText())
  }

  test('the page sends requests and shows the rows, under a prefix', async () => {
    const { page, troubles } = await open(await startLibrary({ prefix: '/api' }), '/api')
    expect(await execute(page, 'getBooks', { id: '1', include: 'author' })).toMatchObject({
      title: 'Frankenstein',
      author: { name: 'Mary Shelley' },
    })
    const { data } = await execute(page, 'listBooks', { fields: 'title', filters: '{ "price[gte]": 10 }' })
    expect(data).toEqual([{ title: 'The Last Man' }])
    expect(await execute(page, 'createBooks'), 'the example of a body is valid').toMatchObject({ id: 4 })
    expect(troubles).toEqual([])
  })

  test('a token that the user enters is sent', async () => {
    const { page, troubles } = await open(await startChecked(WITH_AUTH), '/_docs/')
    await page.getByRole('button', { name: 'Authorize', exact: true }).click()
    await page.locator('.auth-container input').fill(KEYS.ada)
    await page.locator('.auth-container .authorize').click()
    await page.locator('.auth-container .btn-done').click()
    expect(await execute(page, 'createNotes')).toMatchObject({ userId: 'ada' })
    expect(troubles).toEqual([])
  })

  test('a large API is shown one resource at a time', async () => {
    const table = (_, index) => [`table${index}`, { fields: { parent: `?ref(table${index >> 1})` } }]
    const api = await startChecked({ resources: Object.fromEntries(Array.from({ length: 20 }, table)) })
    await api.post('/table19', {})
    const { page, troubles } = await open(api, '/_docs')
    await page.getByLabel('Resource', { exact: true }).selectOption('table19')
    expect((await execute(page, 'listTable19')).data).toEqual([{ id: 1, parent: null }])
    expect(await page.locator('.opblock-tag').count()).toBe(1)
    expect(troubles).toEqual([])
  })

  test("users' text stays text", async () => {
    const { page, troubles } = await open(await startChecked(ODD_NAMES), '/_docs')
    expect(await execute(page, 'listOrderItems')).toEqual({ data: [], next: null })
    expect(await page.title()).toBe(ODD_NAMES.name)
    const shown = await page.locator('#viewer').innerText()
    for (const text of [ODD_NAMES.name, ODD_NAMES.description, '<i>net</i>']) expect(shown).toContain(text)
    expect(await page.locator('img').count()).toBe(0)
    expect(troubles).toEqual([])
  })
})
