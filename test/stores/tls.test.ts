import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { TLSSocket } from 'node:tls'
import { afterAll, describe, expect, onTestFinished, test } from 'vitest'
import { runSql, servers } from '../support/databases.ts'
import { program } from '../support/needs.ts'

const folder = mkdtempSync(join(tmpdir(), 'kairos-test-'))
afterAll(() => rmSync(folder, { recursive: true }))

function certify(host) {
  const [key, cert] = [join(folder, `${host}.key`), join(folder, `${host}.pem`)]
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${host}`
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'ignore' })
  return { key, cert }
}

/** Speaks TLS, and only that, in front of the PostgreSQL of the tests. */
async function behindTls({ key, cert }) {
  const url = new URL(process.env.KAIROS_TEST_POSTGRES)
  const upstream = { host: url.hostname, port: Number(url.port || 5432) }
  const server = createServer(async (socket) => {
    await once(socket, 'data')
    socket.write('S')
    const secure = new TLSSocket(socket, { isServer: true, key: readFileSync(key), cert: readFileSync(cert) })
    const database = connect(upstream)
    secure.pipe(database).pipe(secure)
    secure.on('error', () => {}).on('close', () => database.destroy())
  })
  await once(server.listen(0, 'localhost'), 'listening')
  onTestFinished(() => void server.close())
  url.host = `localhost:${server.address().port}`
  return url
}

describe.runIf(servers.includes('postgres') && program('openssl'))('TLS', () => {
  test.each([
    ['require', 'other', 'no', true],
    ['verify-ca', 'other', 'its', true],
    ['verify-ca', 'localhost', 'no', false],
    ['verify-full', 'localhost', 'its', true],
    ['verify-full', 'other', 'its', false],
    ['verify-full', 'localhost', 'no', false],
  ])(
    'sslmode=%s, a certificate for %s and %s authority connects: %s',
    async (mode, host, authority, works) => {
      const files = certify(host)
      const url = await behindTls(files)
      url.searchParams.set('sslmode', mode)
      if (authority === 'its') url.searchParams.set('sslrootcert', files.cert)
      const answer = runSql(url.href, 'select 1 as one')
      if (works) expect(await answer).toEqual([{ one: 1 }])
      else await expect(answer).rejects.toThrow(/certificate/)
    },
  )
})
