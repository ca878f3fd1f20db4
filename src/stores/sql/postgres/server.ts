import pg from 'pg'
import { DatabaseSetupError } from '../../store-error.ts'
import type { ServerConnection } from '../connection.ts'
import type { Server } from '../server-database.ts'
import type { ServerUrl } from '../server-url.ts'
import type { Tls } from '../tls.ts'
import { PostgresConnection } from './connection.ts'
import { isBehindPooler, PoolerClient } from './pooler.ts'
import { applySettings } from './settings.ts'
import { readPostgresUrl } from './url.ts'

function tlsOptions({ verify, credentials }: Tls): pg.ClientConfig['ssl'] {
  const anyHost = verify === 'identity' ? {} : { checkServerIdentity: () => undefined }
  return { ...credentials, ...anyHost, rejectUnauthorized: verify !== 'nothing' }
}

/**
 * The driver uses channel binding if the server offers it, but cannot insist on it. So this watches the server's
 * messages, and hangs up before a password is sent in any other way.
 */
async function connectWithChannelBinding(client: pg.Client): Promise<void> {
  const { connection } = client
  const refusal = new Error('channel_binding=require is set, but the server does not use SCRAM-SHA-256-PLUS')
  const hangUp = () => connection.stream.destroy(refusal)
  let isBound = false
  connection
    .on('authenticationCleartextPassword', hangUp)
    .on('authenticationMD5Password', hangUp)
    .on('authenticationSASL', ({ mechanisms }) => mechanisms.includes('SCRAM-SHA-256-PLUS') || hangUp())
    .on('authenticationSASLFinal', () => {
      isBound = true
    })
  await client.connect()
  if (!isBound) throw refusal
}

async function checkSchema(connection: ServerConnection, schema: string, address: string): Promise<void> {
  const [[current] = []] = await connection.rows('select current_schema()', [])
  if (current !== null) return
  throw new DatabaseSetupError(
    `The database URL names the schema ${schema}, which ${address} does not have, or which this account may not use. Create the schema, or grant USAGE on it.`,
  )
}

export function postgresServer(given: ServerUrl): Server {
  const url = readPostgresUrl(given)
  let expectsPooler = url.namesPooler

  async function connect(tls: Tls | false, statementSeconds?: number): Promise<ServerConnection> {
    const timeout = String(Math.min(Math.ceil((statementSeconds ?? 0) * 1000), 2 ** 31 - 1))
    const settings = new Map(url.settings).set('statement_timeout', timeout)
    const pipeline = expectsPooler
    const client = new pg.Client({ ...url.client, ssl: tls && tlsOptions(tls), pipeline })
    const connection = new PostgresConnection(
      client,
      pipeline ? new PoolerClient(client, settings) : undefined,
    )
    try {
      await (url.requiresChannelBinding ? connectWithChannelBinding(client) : client.connect())
      if (!pipeline && (await isBehindPooler(client))) {
        // Pipeline mode can only be chosen for a new client.
        expectsPooler = true
        await connection.close()
        return await connect(tls, statementSeconds)
      }
      if (!pipeline) await client.query(applySettings(settings, 'session'))
      if (url.schema !== undefined && !statementSeconds)
        await checkSchema(connection, url.schema, url.address)
      return connection
    } catch (error) {
      connection.destroy()
      throw error
    }
  }

  return {
    address: url.address,
    tls: url.tls,
    former: url.former,
    connect,
    // The second is the answer of a server that has only `hostnossl` lines for this client.
    declinesTls: ({ message }) => /does not support SSL|pg_hba\.conf/.test(message),
  }
}
