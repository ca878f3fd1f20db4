import { X509Certificate } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { DatabaseSetupError } from '../store-error.ts'
import {
  describeOption,
  invalidOption,
  isFromEnvironment,
  type Option,
  type UrlOptions,
} from './url-options.ts'

export interface Tls {
  readonly verify: 'nothing' | 'authority' | 'identity'
  /** Whether to go on without TLS if the server does not offer it. */
  readonly optional: boolean
  readonly credentials: { ca?: Buffer; cert?: Buffer; key?: Buffer; passphrase?: string }
}

/** What decides on TLS besides the options that both databases share. */
export interface TlsContext {
  /** A Unix socket is not encrypted unless that is asked for. */
  readonly isSocket: boolean
  /** Where libpq's variables are read from, if they apply. */
  readonly environment?: NodeJS.ProcessEnv
  /** Another option is set that works only over TLS, and this is the mode that it implies. */
  readonly requiredAs?: 'require' | 'verify-full'
}

/** libpq's modes, weakest first, each with its names in MySQL's `ssl-mode` and the drivers' `ssl`. */
const MODES = {
  disable: ['disabled', 'false', '0'],
  prefer: ['preferred', 'allow'],
  require: ['required', 'no-verify'],
  'verify-ca': ['verify_ca'],
  'verify-full': ['verify_identity', 'true', '1', '{"rejectunauthorized":true}'],
}
type Mode = keyof typeof MODES
const BY_STRENGTH = Object.keys(MODES) as Mode[]

/** The options whose values are not the names of modes. */
const OTHER_VALUES: Record<string, Record<string, Mode>> = {
  sslaccept: { strict: 'verify-full', accept_invalid_certs: 'require' },
  requiressl: { 0: 'prefer', 1: 'require' },
  PGREQUIRESSL: { 0: 'prefer', 1: 'require' },
}

const strongest = (modes: (Mode | undefined)[]) => BY_STRENGTH.findLast((mode) => modes.includes(mode))
const isRequired = (mode: Mode | undefined) => strongest([mode, 'prefer']) !== 'prefer'
const modeNamed = (name: string) => BY_STRENGTH.find((mode) => [mode, ...MODES[mode]].includes(name))

function modeOf({ name, value }: Option): Mode {
  const values = OTHER_VALUES[name]
  const given = value.toLowerCase()
  const mode = values ? new Map(Object.entries(values)).get(given) : modeNamed(given)
  if (mode) return mode
  throw invalidOption(name, `one of ${Object.keys(values ?? MODES).join(', ')}`)
}

/** If several options set a mode, the strongest counts, so that none can turn off what another asks for. */
function takeMode(options: UrlOptions): Mode | undefined {
  const given = options.takeAll('sslmode', 'ssl-mode', 'sslMode', 'ssl', 'sslaccept', 'requiressl')
  const isSwitch = ({ name, value }: Option) => name === 'ssl' && /^(?:true|1)$/i.test(value)
  // Beside `sslmode=require`, `ssl=true` only switches TLS on.
  const isRefined = given.some((option) => !isSwitch(option) && isRequired(modeOf(option)))
  const mode = strongest(given.map((option) => (isRefined && isSwitch(option) ? 'require' : modeOf(option))))
  for (const option of given) {
    const own = modeOf(option)
    if (own !== mode && !isRequired(own)) options.warn(option.name, 'another option asks for TLS')
  }
  return mode
}

function readFile({ name, value }: Option): Buffer {
  try {
    return readFileSync(value)
  } catch (cause) {
    throw new DatabaseSetupError(`Cannot read ${value}. ${describeOption(name)} names that file.`, { cause })
  }
}

function isAuthority(pem: Buffer): boolean {
  try {
    return new X509Certificate(pem).ca
  } catch {
    return false
  }
}

interface Files {
  readonly ca?: Option
  readonly cert?: Option
  readonly key?: Option
  readonly passphrase?: Option
}

function readCredentials(files: Files, sslaccept: Mode | undefined, options: UrlOptions): Tls['credentials'] {
  const unused = (option: Option | undefined, reason: string) => {
    if (option && !isFromEnvironment(option.name)) options.warn(option.name, reason)
  }
  const ca = files.ca && files.ca.value !== 'system' ? readFile(files.ca) : undefined
  const cert = files.cert && readFile(files.cert)
  const key = files.key ? readFile(files.key) : cert?.includes('PRIVATE KEY') ? cert : undefined
  if (cert && key) return { ca, cert, key, passphrase: files.passphrase?.value }

  unused(files.key, 'there is no sslcert')
  unused(files.passphrase, 'there is no sslcert with a key')
  // To Prisma, `sslcert` is the server's certificate authority.
  const isPrismaAuthority = cert && !files.ca && (sslaccept !== undefined || isAuthority(cert))
  if (isPrismaAuthority && sslaccept !== 'require') return { ca: cert }
  unused(files.cert, isPrismaAuthority ? 'sslaccept accepts any certificate' : 'there is no sslkey')
  return { ca }
}

/** Takes the TLS options out of a URL, and returns false if connections are not to be encrypted. */
export function takeTls(
  options: UrlOptions,
  { isSocket, environment = {}, requiredAs }: TlsContext,
): Tls | false {
  const variable = (name: string) => (environment[name] ? { name, value: environment[name] } : undefined)
  const sslaccept = strongest(options.rest.filter(({ name }) => name === 'sslaccept').map(modeOf))
  const urlMode = takeMode(options)
  const modeVariable = urlMode ? undefined : (variable('PGSSLMODE') ?? variable('PGREQUIRESSL'))
  const environmentMode = modeVariable && modeOf(modeVariable)
  const inUrl = {
    ca: options.take('sslrootcert', 'ssl-ca'),
    cert: options.take('sslcert', 'ssl-cert'),
    key: options.take('sslkey', 'ssl-key'),
    passphrase: options.take('sslpassword'),
  }
  const identity = options.take('sslidentity')
  if (identity)
    options.warn(identity.name, 'give the certificate and its key as PEM files, in sslcert and sslkey')

  const urlAsksForTls = requiredAs ?? identity ?? inUrl.ca ?? inUrl.cert ?? inUrl.key
  // The environment fills in for the URL, but cannot make optional what the URL asks for.
  const stated = urlMode ?? (urlAsksForTls && !isRequired(environmentMode) ? undefined : environmentMode)
  const minimum = inUrl.ca?.value === 'system' ? 'verify-full' : requiredAs && 'require'
  if (minimum && urlMode && !isRequired(urlMode)) options.warn('sslmode', 'another option needs TLS')
  const isOff = stated === 'disable' || (isSocket && !isRequired(stated) && (stated || !urlAsksForTls))
  if (isOff && !minimum) {
    for (const option of Object.values(inUrl)) if (option) options.warn(option.name, 'TLS is off')
    return false
  }

  const files = {
    ca: inUrl.ca ?? variable('PGSSLROOTCERT'),
    cert: inUrl.cert ?? variable('PGSSLCERT'),
    key: inUrl.key ?? variable('PGSSLKEY'),
    passphrase: inUrl.passphrase,
  }
  const credentials = readCredentials(files, sslaccept, options)
  const implied = credentials.ca
    ? 'verify-ca'
    : inUrl.cert
      ? 'verify-full'
      : (requiredAs ?? (urlAsksForTls || credentials.cert ? 'require' : 'prefer'))
  // Anyone can get a certificate from a public authority, so it proves nothing unless the name is checked too.
  const mode = files.ca?.value === 'system' ? 'verify-full' : strongest([stated ?? implied, minimum])
  const verify =
    mode === 'verify-full' ? 'identity' : mode === 'verify-ca' || credentials.ca ? 'authority' : 'nothing'
  return { verify, optional: mode === 'prefer', credentials }
}

/** Whether an unknown option may be a misspelled, or another client's, way to ask for encryption. */
export function mayAskForTls({ name, value }: Option): boolean {
  if (/^(?:require|verify)/i.test(value)) return true
  const isOff =
    /^(?:no|off)$/i.test(value) || ['disable', 'prefer'].includes(modeNamed(value.toLowerCase()) ?? '')
  return /ssl|tls|encrypt|secure|cert/i.test(name) && !isOff
}
