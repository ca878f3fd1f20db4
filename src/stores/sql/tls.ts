import { DatabaseSetupError } from '../store-error.ts'
import { takeFile, takeOption } from './url-options.ts'

export interface Tls {
  readonly verify: 'nothing' | 'authority' | 'identity'
  /** A server that offers no TLS will do. */
  readonly optional: boolean
  readonly files: { ca?: Buffer; cert?: Buffer; key?: Buffer }
}

/** The names of PostgreSQL's `sslmode`, then those of MySQL's `ssl-mode` and of the drivers' `ssl`. */
const TLS_MODES = {
  disable: ['disabled', 'false', '0'],
  prefer: ['preferred', 'allow'],
  require: ['required', 'no-verify'],
  'verify-ca': ['verify_ca'],
  'verify-full': ['verify_identity', 'true', '1', '{"rejectunauthorized":true}'],
}

/** Takes the TLS options out of a URL. False where they turn it off, and undefined where there are none. */
export function takeTls(url: URL): Tls | false | undefined {
  const files = {
    ca: takeFile(url, 'sslrootcert', 'ssl-ca'),
    cert: takeFile(url, 'sslcert', 'ssl-cert'),
    key: takeFile(url, 'sslkey', 'ssl-key'),
  }
  const implied = files.ca ? 'verify-ca' : files.cert && 'verify-full'
  const name = takeOption(url, 'sslmode', 'ssl-mode', 'sslMode', 'ssl')?.toLowerCase() ?? implied
  if (name === undefined) return undefined
  const [mode] = Object.entries(TLS_MODES).find((names) => names.flat().includes(name)) ?? []
  if (mode === undefined) {
    const modes = Object.keys(TLS_MODES).join(', ')
    throw new DatabaseSetupError(`The option sslmode of the database URL must be one of ${modes}.`)
  }
  if (mode === 'disable') return false
  const verify =
    mode === 'verify-full' ? 'identity' : mode === 'verify-ca' || files.ca ? 'authority' : 'nothing'
  return { verify, optional: mode === 'prefer', files }
}
