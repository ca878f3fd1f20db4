import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { startApi } from '../support/api.ts'
import { folder } from '../support/command.ts'
import { freshDatabase, runSql, servers, withMysqlAccount } from '../support/databases.ts'
import { program } from '../support/needs.ts'

const notes = { resources: { notes: { fields: { text: 'string' } } } }
const isEncrypted = async (url) => (await runSql(url, "show status like 'Ssl_cipher'"))[0].Value !== ''

// MySQL 8 makes itself a certificate, and MariaDB 10 does not, so between them both branches run.
describe.runIf(servers.includes('mysql'))('MySQL', () => {
  let database = ''
  let variables = {}
  let offersTls = false
  beforeAll(async () => {
    database = await freshDatabase('mysql')
    const names = "'version', 'datadir', 'socket', 'ssl_ca', 'ssl_cert', 'max_allowed_packet'"
    const rows = await runSql(database, `show variables where variable_name in (${names})`)
    variables = Object.fromEntries(rows.map(Object.values))
    offersTls = variables.ssl_cert !== ''
  })

  test('takes an account with a password, over TLS if the server offers it', async () => {
    const url = await withMysqlAccount(database)
    expect(await isEncrypted(url)).toBe(offersTls)
    expect(await isEncrypted(`${url}?sslmode=disable`)).toBe(false)
    const app = await startApi(notes, 'mysql', { database: await withMysqlAccount(database) })
    expect((await app.post('/notes', { text: 'a' })).status).toBe(201)
  })

  test('without TLS, advises only options that it takes', async () => {
    const url = `${await withMysqlAccount(database)}?sslmode=disable`
    const failure = await isEncrypted(url).catch(({ message }) => message)
    if (variables.version.includes('MariaDB')) expect(failure).toBe(false)
    else expect(failure).toMatch(/Use sslmode=require, or .* allowPublicKeyRetrieval=true\.$/)
    expect(await isEncrypted(`${url}&allowPublicKeyRetrieval=true`)).toBe(false)
  })

  test('reaches a Unix socket, with no host and no TLS', async () => {
    const { username, password, pathname } = new URL(await withMysqlAccount(database))
    expect(await isEncrypted(`mysql://${username}:${password}@${pathname}?socket=${variables.socket}`)).toBe(
      false,
    )
  })

  test.each([
    'sslmode=require',
    'ssl-mode=REQUIRED',
    'sslaccept=accept_invalid_certs',
    'sslidentity=client.p12&sslpassword=secret',
    'sslmode=disable&ssl=no-verify',
  ])('?%s never ends in clear text', async (query) => {
    const answer = isEncrypted(`${database}?${query}`)
    if (offersTls) expect(await answer).toBe(true)
    else await expect(answer).rejects.toThrow('does not support secure')
  })

  test.runIf(program('openssl'))('checks the certificate where that is asked for', async () => {
    const cwd = folder()
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=other -keyout key -out ca'
    execFileSync('openssl', request.split(' '), { cwd, stdio: 'ignore' })
    const named = database.replace('127.0.0.1', 'localhost')
    const other = join(cwd, 'ca')
    for (const query of ['sslaccept=strict', 'sslrootcert=system', `ssl-ca=${other}`, `sslcert=${other}`]) {
      await expect(isEncrypted(`${named}?${query}`)).rejects.toThrow(
        offersTls ? /certificate.* sslrootcert=FILE\.$/ : /not support secure/,
      )
    }
    if (!offersTls) return
    const own = join(variables.datadir, variables.ssl_ca)
    expect([
      await isEncrypted(`${named}?ssl-ca=${own}`),
      await isEncrypted(`${named}?sslcert=${own}`),
    ]).toEqual([true, true])
    await expect(isEncrypted(`${named}?sslaccept=strict&sslcert=${own}`)).rejects.toThrow(/Hostname/)
  })

  test('names an option that has no effect, and refuses one that it does not know', async () => {
    const app = await startApi(notes, 'mysql', { database: `${database}?socket_timeout=5&charset=utf8mb4` })
    expect(app.logger.lines.filter(({ level }) => level === 'warn')).toMatchObject([
      { message: expect.stringContaining('socket_timeout') },
    ])
    await expect(isEncrypted(`${database}?sslmdoe=require`)).rejects.toThrow('unknown option sslmdoe')
  })

  test.each(['Ada', 'ada ', 'adá'])('a filter for "ada" does not cancel a scope of "%s"', async (scope) => {
    const app = await startApi(notes, 'mysql')
    await app.post('/notes', [{ text: 'ada' }, { text: scope }])
    app.api.on('on_query_scoping', (event) =>
      event.getQuery().where.push({ field: 'text', op: 'eq', value: scope }),
    )
    expect((await app.get('/notes?text=ada')).body.data).toEqual([])
    expect((await app.get('/notes')).body.data).toEqual([{ id: 2, text: scope }])
  })

  test('answers 422 for a value past max_allowed_packet, and takes a statement just below it', async () => {
    const limit = Number(variables.max_allowed_packet)
    const definition = { ...notes, limits: { bodyBytes: 2 * limit } }
    const app = await startApi(definition, 'mysql')
    expect((await app.post('/notes', { text: 'é'.repeat(limit / 2) })).status).toBe(422)
    expect((await app.post('/notes', { text: 'a' })).status).toBe(201)
    const padded = (bytes) => runSql(database, `${'select 1 as one'.padEnd(bytes)}`)
    await expect(padded(limit)).rejects.toThrow('max_allowed_packet')
    expect(await padded(limit - 8)).toEqual([{ one: 1 }])
  })
})
