import type { createRemoteJWKSet, JWTVerifyGetKey } from 'jose'
import { HttpError } from '../../controller/http-error.ts'

type Remote = ReturnType<typeof createRemoteJWKSet>

/** Keys are fetched again at this age, so that one which was withdrawn stops working. */
const FRESH_MS = 10 * 60_000
/** While the provider is away, its last keys serve up to this age. */
const USABLE_MS = 60 * 60_000
/** After a fetch that failed or lacked the wanted key, no token causes another for this long. */
const PAUSE_MS = 1000

/** The public keys at a JWKS URL. The library fetches and reads them, and this decides when. */
export class KeySet {
  readonly #remote: Remote
  readonly #onFetched: () => void
  #fetchedAt = Number.NEGATIVE_INFINITY
  #pausedUntil = 0
  #failure: HttpError | undefined

  /** `remote` must never fetch again by itself. */
  constructor(remote: Remote, onFetched: () => void) {
    this.#remote = remote
    this.#onFetched = onFetched
  }

  readonly find: JWTVerifyGetKey = async (header, token) => {
    const age = Date.now() - this.#fetchedAt
    if (age > USABLE_MS) await this.#fetch()
    // No request waits for this, and its failure is answered for once the keys are too old.
    else if (age > FRESH_MS) this.#fetch().catch(() => {})
    try {
      return await this.#remote(header, token)
    } catch (error) {
      if ((error as { code?: string }).code !== 'ERR_JWKS_NO_MATCHING_KEY') throw error
      return this.#findNew(header, token)
    }
  }

  /** An unknown key is most often one that the provider has just begun to use. */
  readonly #findNew: JWTVerifyGetKey = async (header, token) => {
    const isPaused = Date.now() < this.#pausedUntil
    await this.#fetch()
    return this.#remote(header, token).catch((error) => {
      if (!isPaused) this.#pausedUntil = Date.now() + PAUSE_MS
      throw error
    })
  }

  /** Calls at the same time share one request. A failure is a 503, since the token is not at fault. */
  async #fetch(): Promise<void> {
    if (Date.now() >= this.#pausedUntil) {
      try {
        await this.#remote.reload()
        this.#fetchedAt = Date.now()
        this.#failure = undefined
        this.#onFetched()
      } catch (cause) {
        const options = { code: 'unavailable', headers: { 'retry-after': '1' }, cause }
        this.#failure = new HttpError(
          503,
          'The keys that tokens are checked with cannot be fetched.',
          options,
        )
        this.#pausedUntil = Date.now() + PAUSE_MS
      }
    }
    if (this.#failure) throw this.#failure
  }
}
