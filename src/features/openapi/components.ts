import { Names } from '../../exporters/definitions.ts'
import { JsonSchemaWriter } from '../../exporters/json-schema/writer.ts'
import type { ExportOptions } from '../../exporters/losses.ts'
import type { ComponentKinds, ComponentsObject, Reference } from '../../pipeline/openapi.ts'

const names = () => new Names(Object.getOwnPropertyNames(Object.prototype))

/** The named parts of one document. A part is written once, and only if something refers to it. */
export class Components {
  /** Writes what a client may send. */
  readonly input: JsonSchemaWriter
  /** Writes what a client gets. */
  readonly output: JsonSchemaWriter
  readonly #names = { schemas: names(), parameters: names(), responses: names(), headers: names() }
  readonly #parts: ComponentsObject = { schemas: {}, parameters: {}, responses: {}, headers: {} }
  readonly #references = new Map<string, string>()
  readonly #unwritten: (() => void)[] = []

  constructor({ onWarning }: ExportOptions) {
    const options = { refPrefix: '#/components/schemas/', names: this.#names.schemas, comments: false }
    this.input = new JsonSchemaWriter({ ...options, side: 'input', onWarning })
    this.output = new JsonSchemaWriter({ ...options, side: 'output', onWarning })
  }

  /** Refers to the part of this name. `owner` tells apart two parts that would have the same one. */
  refer<Kind extends keyof ComponentKinds>(
    kind: Kind,
    wish: string,
    write: () => ComponentKinds[Kind],
    owner: readonly string[] = [],
  ): Reference {
    const key = JSON.stringify([kind, wish, owner])
    let $ref = this.#references.get(key)
    if ($ref === undefined) {
      const name = this.#names[kind].take(wish)
      const parts: Record<string, unknown> = this.#parts[kind]
      $ref = `#/components/${kind}/${name}`
      this.#references.set(key, $ref)
      // Later, since rows refer to each other in circles and in long chains.
      this.#unwritten.push(() => {
        parts[name] = write()
      })
    }
    return { $ref }
  }

  /** Call it last. */
  finish(): ComponentsObject {
    for (const write of this.#unwritten) write()
    const all = { ...this.#parts.schemas, ...this.input.definitions(), ...this.output.definitions() }
    const sorted = Object.entries(all).sort(([a], [b]) => (a < b ? -1 : 1))
    return { ...this.#parts, schemas: Object.fromEntries(sorted) }
  }
}
