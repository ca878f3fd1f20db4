import { isIP } from 'node:net'
import type mysql from 'mysql2'
import { DatabaseSetupError } from '../../store-error.ts'
import type { Server } from '../server-database.ts'
import { displayAddress, type ServerUrl } from '../server-url.ts'
import { type Tls, takeTls } from '../tls.ts'
import { connect } from './connection.ts'

const codeOf = (error: unknown) => (error as NodeJS.ErrnoException).code

const tlsOptions = ({ verify, credentials }: Tls): mysql.SslOptions => ({
  ...credentials,
  rejectUnauthorized: verify !== 'nothing',
  verifyIdentity: verify === 'identity',
})

export function mysqlServer({
  host,
  port,
  user,
  password,
  database,
  connectSeconds,
  options,
}: ServerUrl): Server {
  const socketPath = options.take('socket', 'socketPath')?.value
  const allowPublicKeyRetrieval = options.takeFlag('allowPublicKeyRetrieval')
  const tls = takeTls(options, { isSocket: socketPath !== undefined })
  const charset = options.take('charset')
  if (charset && charset.value.toLowerCase() !== 'utf8mb4') {
    options.warn(charset.name, 'Kairos always uses utf8mb4, which holds the text of every character set')
  }
  for (const { name } of options.rest) {
    throw new DatabaseSetupError(
      `The database URL has the unknown option ${name}. Use sslmode, sslrootcert, sslcert, sslkey, pool, connect_timeout or socket.`,
    )
  }
  if (database === '') {
    throw new DatabaseSetupError('The database URL names no database. Write it like mysql://user@host/name.')
  }
  // The driver would check the certificate against "localhost" instead of the address.
  if (tls && tls.verify === 'identity' && isIP(host)) {
    throw new DatabaseSetupError(
      'Checking the name in the certificate (sslmode=verify-full) needs the name of the MySQL host. With an IP address, use sslmode=verify-ca.',
    )
  }

  const address = displayAddress('mysql', socketPath ?? host, socketPath ? '' : port, database)
  const config = {
    host,
    port: Number(port || 3306),
    socketPath,
    user,
    password,
    database,
    allowPublicKeyRetrieval,
  }
  // The driver parses the certificates once for each such object.
  const ssl = tls ? tlsOptions(tls) : undefined
  return {
    address,
    tls,
    connect: (usesTls, statementSeconds) =>
      connect(
        { ...config, ssl: usesTls ? ssl : undefined, connectTimeout: connectSeconds * 1000 },
        statementSeconds,
      ).catch((cause) => {
        // The driver's own message advises options that a URL cannot have.
        if (!/allowPublicKeyRetrieval/.test(cause.message)) throw cause
        throw new DatabaseSetupError(
          `Cannot connect to ${address}: this account's password is sent only over TLS, or encrypted with the server's public key. Use sslmode=require, or on a network that you trust, allowPublicKeyRetrieval=true.`,
        )
      }),
    declinesTls: (error) => codeOf(error) === 'HANDSHAKE_NO_SSL_SUPPORT',
  }
}
