import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest'
import { folder, kairos } from '../support/command.ts'
import { runSql } from '../support/databases.ts'
import { program } from '../support/needs.ts'
import { findInitdb, startPostgres } from '../support/private-servers.ts'

const initdb = findInitdb()
const files = folder()
const IS_ENCRYPTED = 'select ssl from pg_stat_ssl where pid = pg_backend_pid()'

/** Makes NAME.pem and NAME.key. */
function certify(name) {
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.pem`
  execFileSync('openssl', request.split(' '), { cwd: files, stdio: 'ignore' })
}

describe.runIf(initdb && program('openssl'))('a PostgreSQL with a certificate for localhost', () => {
  let server = null
  beforeAll(async () => {
    for (const name of ['localhost', 'other', 'certified']) certify(name)
    execFileSync(
      'openssl',
      'pkey -in certified.key -aes128 -passout pass:sesame -out locked.key'.split(' '),
      {
        cwd: files,
      },
    )
    const read = (name) => readFileSync(join(files, name))
    server = await startPostgres(initdb, {
      cert: read('localhost.pem'),
      key: read('localhost.key'),
      ca: read('certified.pem'),
      hba: [
        'host all either all trust',
        'hostssl all tls_only all trust',
        'hostnossl all clear_only all trust',
        'hostssl all certified all cert',
        'host all scram all scram-sha-256',
        'host all cleartext all password',
      ],
    })
    const roles = ['either', 'tls_only', 'clear_only', 'certified', 'scram', 'cleartext']
    await runSql(server.admin, ...roles.map((role) => `create role ${role} login password 'secret'`))
    return server.stop
  })
  afterEach(() => void vi.unstubAllEnvs())

  const withPaths = (text) => text.replace(/\w+\.(?:pem|key)/g, (name) => join(files, name))

  /** Expects a connection with or without TLS, or an error that matches. */
  async function expectOutcome(who, query, outcome) {
    const [user, host = 'localhost'] = who.split('@')
    const answer = runSql(
      `postgres://${user}:secret@${host}:${server.port}/postgres?${withPaths(query)}`,
      IS_ENCRYPTED,
    )
    if (outcome instanceof RegExp) await expect(answer).rejects.toThrow(outcome)
    else expect(await answer).toEqual([{ ssl: outcome === 'TLS' }])
  }

  test.each([
    ['either', '', 'TLS'],
    ['tls_only', '', 'TLS'],
    ['clear_only', '', 'clear text'],
    ['either', 'sslmode=disable', 'clear text'],
    ['either', 'sslmode=require', 'TLS'],
    ['either@127.0.0.1', 'sslmode=verify-ca&sslrootcert=localhost.pem', 'TLS'],
    ['either', 'sslmode=verify-ca', /certificate\. Name the PEM file .* sslrootcert=FILE\.$/],
    ['either', 'sslmode=verify-full&sslrootcert=localhost.pem', 'TLS'],
    ['either@127.0.0.1', 'sslmode=verify-full&sslrootcert=localhost.pem', /certificate is for another host/],
    ['either', 'sslmode=verify-full', /certificate/],
    ['either', 'sslmode=require&sslrootcert=other.pem', /certificate/],
    ['either', 'sslmode=prefer&sslrootcert=other.pem', /certificate/],
    ['either', 'sslrootcert=system', /certificate/],
    ['either', 'sslrootcert=system&sslmode=require', /certificate/],
    ['either', 'sslrootcert=system&sslmode=disable', /certificate/],
    ['either', 'ssl=true', /certificate/],
    ['either', 'ssl=true&sslmode=require', 'TLS'],
    ['either', 'sslmode=require&sslmode=verify-full', /certificate/],
    ['either', 'sslaccept=strict', /certificate/],
    ['either', 'sslaccept=strict&sslcert=localhost.pem', 'TLS'],
    ['either', 'sslaccept=accept_invalid_certs&sslcert=other.pem', 'TLS'],
    ['certified', 'sslmode=require', /client certificate.* sslcert=FILE/],
    ['certified', 'sslmode=require&sslcert=certified.pem&sslkey=certified.key', 'TLS'],
    ['certified', 'sslmode=require&sslcert=certified.pem&sslkey=locked.key&sslpassword=sesame', 'TLS'],
    ['scram', 'channel_binding=require', 'TLS'],
    ['scram', 'channel_binding=prefer', 'TLS'],
    ['either', 'channel_binding=require', /channel_binding=require/],
    ['cleartext', 'channel_binding=require', /channel_binding=require/],
    ['cleartext', 'channel_binding=prefer', 'TLS'],
  ])('%s with ?%s: %s', expectOutcome)

  test.each([
    'sslmode=require',
    'ssl-mode=REQUIRED',
    'ssl=no-verify',
    'requiressl=1',
    'sslmode=disable&ssl=no-verify',
    'sslmode=require&sslmode=disable',
    'sslrootcert=localhost.pem',
    'sslkey=certified.key',
    'sslidentity=client.p12',
    'sslaccept=accept_invalid_certs',
    'channel_binding=require',
    'sslmode=prefer&channel_binding=require',
  ])('?%s never ends in clear text', (query) => expectOutcome('clear_only', query, /pg_hba\.conf.*SSL/))

  test.each([
    'ssl_mode=verify-full',
    'sslmdoe=require',
    'slmode=require',
    'tls=true',
    'useSSL=1',
    'gssencmode=require',
  ])('?%s is refused by name', (query) =>
    expectOutcome('either', query, new RegExp(`unknown option ${query.split('=')[0]},`)),
  )

  test.each([
    ['PGSSLMODE=require', 'either', '', 'TLS'],
    ['PGSSLMODE=require', 'clear_only', '', /pg_hba/],
    ['PGREQUIRESSL=1', 'clear_only', '', /pg_hba/],
    ['PGSSLMODE=prefer', 'either', '', 'TLS'],
    ['PGSSLMODE=disable', 'either', '', 'clear text'],
    ['PGSSLMODE=disable', 'either', 'sslrootcert=localhost.pem', 'TLS'],
    ['PGSSLMODE=verify-full', 'either', '', /certificate/],
    ['PGSSLMODE=verify-full', 'either', 'sslmode=require', 'TLS'],
    ['PGSSLMODE=verify-full PGSSLROOTCERT=localhost.pem', 'either', '', 'TLS'],
    ['PGSSLROOTCERT=localhost.pem', 'either', 'sslmode=verify-full', 'TLS'],
    ['PGSSLROOTCERT=other.pem', 'either', '', /certificate/],
    ['PGSSLROOTCERT=other.pem', 'either', 'sslrootcert=localhost.pem', 'TLS'],
    ['PGSSLROOTCERT=system', 'either', '', /certificate/],
    ['PGSSLROOTCERT=system', 'either', 'sslmode=disable', 'clear text'],
    ['PGSSLCERT=certified.pem PGSSLKEY=certified.key', 'certified', '', 'TLS'],
    ['PGCHANNELBINDING=require', 'cleartext', '', /channel_binding=require/],
    ['PGSSLMODE=maybe', 'either', '', /PGSSLMODE must be one of/],
  ])('under %s, %s with ?%s: %s', (variables, ...connection) => {
    for (const variable of variables.split(' ')) vi.stubEnv(...withPaths(variable).split('='))
    return expectOutcome(...connection)
  })

  test('a URL with a user and no host reaches a Unix socket, and init keeps it', async () => {
    const url = `postgres://either:secret@/postgres?host=${server.socketFolder}&port=${server.port}`
    expect(await runSql(url, 'select current_user::text as name, inet_server_addr() as address')).toEqual([
      { name: 'either', address: null },
    ])
    await runSql(server.admin, 'create table notes (id int primary key)', 'grant all on notes to either')
    const cwd = folder()
    expect(await kairos(['init', '--from', url], { cwd })).toMatchObject({ code: 0, stderr: '' })
    expect(readFileSync(join(cwd, 'kairos.yaml'), 'utf8')).toContain(url.replace(':secret', ''))
    expect(await kairos(['migrate'], { cwd })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('fits'),
    })
  })
})
