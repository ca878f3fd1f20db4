import { createSchema } from '../schema/create.ts'
import { bool, float, int, json, string } from '../schema/leaf-builders.ts'
import type { Schema } from '../schema/tree.ts'

/** The entries of `array` and `object`, which those types say nothing about. */
export const ANYTHING = json()

export const NOT_NULL: Schema = createSchema({ kind: 'json', notNull: true })

const INT = int()
const FLOAT = float()
const BOOL = bool()

/** PHP's names of types, which the shorthand and configuration trees share. */
export const PHP_TYPES = {
  string: string(),
  int: INT,
  integer: INT,
  float: FLOAT,
  double: FLOAT,
  bool: BOOL,
  boolean: BOOL,
  scalar: createSchema({ kind: 'scalar', types: ['string', 'number', 'boolean'] }),
  numeric: createSchema({ kind: 'scalar', types: ['string', 'number'], numeric: true }),
  array: createSchema({ kind: 'dict', values: ANYTHING, lists: 'keep' }),
  object: createSchema({ kind: 'dict', values: ANYTHING }),
}
