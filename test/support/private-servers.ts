// Servers of a test's own, for settings that a shared server cannot have. They listen on loopback only.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { vi } from 'vitest'
import { freePort } from '../../src/node/address.ts'
import { runSql } from './databases.ts'
import { needs } from './needs.ts'

/** Debian keeps these programs off the PATH. */
function serverProgram(name) {
  const versions = existsSync('/usr/lib/postgresql') ? readdirSync('/usr/lib/postgresql') : []
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter),
    '/usr/sbin',
    ...versions.map((version) => `/usr/lib/postgresql/${version}/bin`),
  ]
  return needs(folders.map((folder) => join(folder, name)).find(existsSync), `the program ${name}`)
}

export const findInitdb = () => serverProgram('initdb')
export const findPgBouncer = () => serverProgram('pgbouncer')

// Neither server runs as root.
const NOBODY = 65534
const account = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {}

function serverFolder(files) {
  const folder = mkdtempSync(join(tmpdir(), 'kairos-'))
  for (const [name, content] of Object.entries(files))
    writeFileSync(join(folder, name), content, { mode: 0o600 })
  for (const name of account.uid ? ['', ...Object.keys(files)] : [])
    chownSync(join(folder, name), NOBODY, NOBODY)
  return folder
}

/** Starts a program, waits until `url` answers, and gives the function that stops it. */
async function run(program, args, { folder, url, signal }) {
  const child = spawn(program, args, { ...account, cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] })
  let log = ''
  child.stderr.on('data', (text) => {
    log += text
  })
  const ended = once(child, 'close')
  const stop = async () => {
    child.kill(signal)
    await ended
    rmSync(folder, { recursive: true })
  }
  await vi
    .waitFor(() => runSql(url, 'select 1'), { timeout: 30_000, interval: 50 })
    .catch(async (cause) => {
      await stop()
      throw new Error(`${program} did not start:\n${log}`, { cause })
    })
  return stop
}

/** A PostgreSQL with this certificate and these lines of pg_hba.conf. `admin` reaches it over its Unix socket. */
export async function startPostgres(initdb, { cert, key, ca, hba }) {
  const folder = serverFolder({ cert, key, ca, hba: ['local all all trust', ...hba].join('\n') })
  const data = join(folder, 'data')
  execFileSync(
    initdb,
    ['-D', data, '-U', 'postgres', '-A', 'trust', '--no-sync', '--no-locale', '-E', 'UTF8'],
    {
      ...account,
      cwd: folder,
    },
  )
  const port = await freePort(0, '127.0.0.1')
  const settings = {
    port,
    listen_addresses: 'localhost',
    unix_socket_directories: folder,
    hba_file: join(folder, 'hba'),
    ssl: 'on',
    ssl_cert_file: join(folder, 'cert'),
    ssl_key_file: join(folder, 'key'),
    ssl_ca_file: join(folder, 'ca'),
    fsync: 'off',
  }
  const args = ['-D', data, ...Object.entries(settings).map(([name, value]) => `--${name}=${value}`)]
  const admin = `postgres://postgres@:${port}/postgres?host=${folder}`
  const stop = await run(join(dirname(initdb), 'postgres'), args, { folder, url: admin, signal: 'SIGQUIT' })
  return { port, socketFolder: folder, admin, stop }
}

/** A PgBouncer in transaction mode, with one server connection, in front of the database at `target`. */
export async function startPgBouncer(pgbouncer, target) {
  const url = new URL(target)
  const server = { host: url.hostname, port: url.port, user: url.username, password: url.password }
  const port = await freePort(0, '127.0.0.1')
  const folder = serverFolder({
    'pgbouncer.ini': [
      '[databases]',
      `* = ${Object.entries(server)
        .flatMap(([name, value]) => (value ? `${name}=${decodeURIComponent(value)}` : []))
        .join(' ')}`,
      '[pgbouncer]',
      'listen_addr = 127.0.0.1',
      `listen_port = ${port}`,
      'unix_socket_dir =',
      'auth_type = any',
      'pool_mode = transaction',
      'default_pool_size = 1',
    ].join('\n'),
  })
  url.host = `127.0.0.1:${port}`
  const stop = await run(pgbouncer, ['pgbouncer.ini'], { folder, url: url.href, signal: 'SIGKILL' })
  return { url: url.href, stop }
}
