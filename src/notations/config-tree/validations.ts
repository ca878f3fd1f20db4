import { oneOf } from '../../schema/leaf-builders.ts'
import type { Literal, Schema } from '../../schema/tree.ts'
import { parse } from '../../schema/validate.ts'
import { copyData } from '../../schema/values.ts'
import { anyOf, typesNamed } from './types.ts'

/** What a validation returns to drop its key from the result. */
export const REMOVE: unique symbol = Symbol.for('kairos.remove')

/** Returns the value, a changed one, or `REMOVE`. It refuses a value by throwing. */
export interface ValidationInterface {
  validate(value: unknown): unknown
}

/** A validation, as an object or as a plain function. */
export type Validation = ValidationInterface | ValidationInterface['validate']

/** Takes only the listed values: `new AllowedValues('mysql', 'sqlite')`. */
export class AllowedValues implements ValidationInterface {
  readonly values: readonly Literal[]
  readonly #schema: Schema

  constructor(...values: (Literal | readonly Literal[])[]) {
    this.values = Object.freeze(values.flat())
    this.#schema = oneOf(this.values)
  }

  validate(value: unknown): unknown {
    return parse(this.#schema, value)
  }
}

/** Turns `true` into the given value. The node must allow `bool`. */
export class IsActivable implements ValidationInterface {
  readonly #activated: unknown

  constructor(activated: unknown = {}) {
    this.#activated = copyData(activated)
  }

  validate(value: unknown): unknown {
    return value === true ? copyData(this.#activated) : value
  }
}

/** Drops the key where its value is `false`. The node must allow `bool`. */
export class IsDisableable implements ValidationInterface {
  validate(value: unknown): unknown {
    return value === false ? REMOVE : value
  }
}

/** Takes only these types, once the validations before it have run: `new IsType(['array'])`. */
export class IsType implements ValidationInterface {
  readonly #schema: Schema

  constructor(...types: (string | readonly string[])[]) {
    this.#schema = anyOf(typesNamed(types.flat()).values())
  }

  validate(value: unknown): unknown {
    return parse(this.#schema, value)
  }
}
