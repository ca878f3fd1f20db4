import { HttpError } from '../../controller/http-error.ts'
import { isMap, setKey } from '../../formats/document.ts'
import { fromPointer, valueAt } from '../../formats/json/pointer.ts'
import { writeJson } from '../../formats/json/write.ts'
import type { Limits } from '../../model/limits.ts'
import { quote } from '../../schema/issues.ts'

/** Puts the answers to earlier requests of a batch in the place of each `{ "$ref": "a/id" }`. */
export class References {
  readonly #answers: Record<string, unknown> = {}
  readonly #limit: number
  #size = 0

  constructor({ bodyBytes }: Limits) {
    this.#limit = bodyBytes
  }

  add(id: string, answer: unknown): void {
    setKey(this.#answers, id, answer)
  }

  resolve(body: unknown): unknown {
    if (Array.isArray(body)) return body.map((item) => this.resolve(item))
    if (!isMap(body)) return body
    const entries = Object.entries(body)
    if (Object.hasOwn(body, '$ref')) return this.#lookUp(entries.length === 1 ? body.$ref : undefined)
    return Object.fromEntries(
      entries.map(([key, item]) => [key.replace(/^\$(?=\$+ref$)/, ''), this.resolve(item)]),
    )
  }

  #lookUp(reference: unknown): unknown {
    const value =
      typeof reference === 'string' ? valueAt(this.#answers, fromPointer(`/${reference}`) ?? ['']) : undefined
    if (value === undefined) {
      const message =
        typeof reference === 'string'
          ? `The $ref ${quote(reference)} names nothing in an earlier answer. Write it like "a/id", for the request with the id "a".`
          : 'A $ref is text, and the only key of its map. For a key of that name, write $$ref.'
      throw new HttpError(422, message, { code: 'invalid_reference' })
    }
    this.#size += writeJson(value).length
    if (this.#size <= this.#limit) return value
    const message = `The values that $ref stands for are larger than ${this.#limit} bytes (limits.bodyBytes).`
    throw new HttpError(413, message, { code: 'limit_exceeded' })
  }
}
