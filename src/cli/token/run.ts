import { SignJWT } from 'jose'
import { tokens } from '../../features/tokens/index.ts'
import { secretOf } from '../../features/tokens/jwt.ts'
import { settingsOf } from '../../pipeline/feature.ts'
import { readApiFile } from '../api-file.ts'
import { CommandFailure } from '../failure.ts'

export type Claim = readonly [name: string, text: string]

export interface TokenFlags {
  readonly sub: string
  readonly role?: readonly string[]
  readonly claim?: readonly Claim[]
  /** In seconds. */
  readonly expires?: number
}

/** `realm_access.roles` is a path into a claim, while a URL is one name, dots and all. */
function claimOf(name: string, value: unknown): object {
  const path = /[:/]/.test(name) ? [name] : name.split('.')
  return path.reduceRight((inner, key) => ({ [key]: inner }), value) as object
}

export async function runToken(
  file: string,
  { sub, role = [], claim = [], expires = 3600 }: TokenFlags,
): Promise<void> {
  const jwt = settingsOf(tokens, readApiFile(file))?.jwt
  if (jwt?.secret === undefined) {
    const way = jwt
      ? 'With jwks, tokens come from the owner of those keys.'
      : 'Set one, of at least 32 bytes.'
    throw new CommandFailure(`${file} has no auth.jwt.secret to sign with. ${way}`)
  }
  const iat = Math.floor(Date.now() / 1000)
  const own = {
    ...claimOf(jwt.rolesClaim, role),
    sub,
    iss: jwt.issuer,
    aud: jwt.audience,
    iat,
    exp: iat + expires,
  }
  const [taken] = claim.find(([name]) => name === 'nbf' || Object.hasOwn(own, name)) ?? []
  if (taken !== undefined) {
    throw new CommandFailure(
      `--claim cannot set ${taken}. Use --sub, --role, --expires, or auth.jwt in the file.`,
    )
  }
  const claims = { ...Object.fromEntries(claim), ...own }
  console.log(await new SignJWT(claims).setProtectedHeader({ alg: 'HS256', typ: 'JWT' }).sign(secretOf(jwt)))
}
