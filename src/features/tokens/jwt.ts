import type { CryptoKey, JWTPayload, JWTVerifyGetKey, JWTVerifyOptions } from 'jose'
import type { Awaitable } from '../../controller/awaitable.ts'
import { HttpError } from '../../controller/http-error.ts'
import { valueAt } from '../../formats/json/pointer.ts'
import { unauthenticated } from '../../http/authenticate.ts'
import { ExpiringMap } from '../../http/expiring-map.ts'
import type { User } from '../../pipeline/types.ts'
import { KeySet } from './key-set.ts'
import type { Jwt } from './settings.ts'

const SHARED = ['HS256']
const PUBLIC = 'RS256 RS384 RS512 PS256 PS384 PS512 ES256 ES384 ES512 EdDSA Ed25519'.split(' ')

/** Checking a signature costs more than the rest of a request, so a token that passed is remembered. */
const REMEMBERED = { tokens: 4000, length: 4096, ms: 60_000 }

export const secretOf = (jwt: Jwt): Uint8Array => new TextEncoder().encode(jwt.secret)

/** Dots reach into a claim. A key may have dots of its own, as Keycloak's client ids do, and the longest key wins. */
function claimAt(claims: unknown, path: string): unknown {
  for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1)) {
    const inner = valueAt(claims, [path.slice(0, end)])
    const found = inner === undefined || end === path.length ? inner : claimAt(inner, path.slice(end + 1))
    if (found !== undefined && found !== null) return found
  }
  return undefined
}

function rolesIn(claims: JWTPayload, name: string): string[] {
  const roles = claimAt(claims, name)
  const list =
    typeof roles === 'string' ? roles.split(' ').filter(Boolean) : Array.isArray(roles) ? roles : []
  return list.filter((role) => typeof role === 'string')
}

function reasonOf(error: unknown): string {
  const { code, claim } = error as { code?: string; claim?: string }
  if (code === 'ERR_JWT_EXPIRED') return 'The token has expired.'
  return claim
    ? `The claim "${claim}" of the token is missing or not accepted.`
    : 'The token or key is not valid.'
}

/** Cognito's access tokens have no `aud`, and name their application in `client_id`. */
function isFor({ aud, client_id: client }: JWTPayload, audience: string): boolean {
  return aud === undefined ? client === audience : [aud].flat().includes(audience)
}

function userOf(claims: JWTPayload, { rolesClaim }: Jwt): User {
  const id = Number.isSafeInteger(claims.sub) ? String(claims.sub) : claims.sub
  if (typeof id !== 'string' || id === '') throw unauthenticated(reasonOf({ claim: 'sub' }), 'invalid_token')
  return { id, roles: rolesIn(claims, rolesClaim), claims }
}

async function keysOf(jwt: Jwt, onFetched: () => void): Promise<JWTVerifyGetKey> {
  if (jwt.jwks) {
    const { createRemoteJWKSet } = await import('jose')
    const never = { cooldownDuration: Number.POSITIVE_INFINITY, cacheMaxAge: Number.POSITIVE_INFINITY }
    return new KeySet(createRemoteJWKSet(new URL(jwt.jwks), never), onFetched).find
  }
  const hmac = { name: 'HMAC', hash: 'SHA-256' }
  const secret = await crypto.subtle.importKey('raw', secretOf(jwt), hmac, false, ['verify'])
  return () => secret
}

async function verifierOf(jwt: Jwt, onNewKeys: () => void): Promise<(token: string) => Promise<JWTPayload>> {
  const { errors, jwtVerify } = await import('jose')
  const keys = await keysOf(jwt, onNewKeys)
  const { issuer, audience } = jwt
  const options: JWTVerifyOptions = { algorithms: jwt.jwks ? PUBLIC : SHARED, issuer }

  /** A token with no `kid` may be signed with any key of its kind. */
  async function withAny(token: string, candidates: AsyncIterable<CryptoKey>) {
    for await (const key of candidates) {
      try {
        return await jwtVerify(token, key, options)
      } catch (error) {
        if (!(error instanceof errors.JWSSignatureVerificationFailed)) throw error
      }
    }
    throw new errors.JWSSignatureVerificationFailed()
  }

  return async (token) => {
    try {
      const verified = await jwtVerify(token, keys, options).catch((error) =>
        error instanceof errors.JWKSMultipleMatchingKeys ? withAny(token, error) : Promise.reject(error),
      )
      if (audience === undefined || isFor(verified.payload, audience)) return verified.payload
      throw unauthenticated(reasonOf({ claim: 'aud' }), 'invalid_token')
    } catch (error) {
      throw error instanceof HttpError ? error : unauthenticated(reasonOf(error), 'invalid_token')
    }
  }
}

/** Tells whose a token is, or throws a 401. */
export async function tokenChecker(jwt: Jwt): Promise<(token: string) => Awaitable<User>> {
  // Claims are kept as text, so that what a listener does to its user reaches no other request.
  const emptyCache = () => new ExpiringMap<{ claims: string; expiresAt: number }>(REMEMBERED.tokens)
  let verified = emptyCache()
  const verify = await verifierOf(jwt, () => {
    verified = emptyCache()
  })

  return (token) => {
    // The cache is read once, so that a token which was verified with the old keys does not enter the new one.
    const cache = verified
    const now = Date.now()
    const known = cache.get(token, now)
    if (known) return userOf(JSON.parse(known.claims), jwt)
    return verify(token).then((claims) => {
      const expiresAt = Math.min(now + REMEMBERED.ms, (claims.exp ?? Number.POSITIVE_INFINITY) * 1000)
      if (token.length <= REMEMBERED.length) cache.set(token, { claims: JSON.stringify(claims), expiresAt })
      return userOf(claims, jwt)
    })
  }
}
