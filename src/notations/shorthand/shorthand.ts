import { UNKNOWN_KEYS } from '../../schema/builders.ts'
import { withDescription } from '../../schema/create.ts'
import { type Issue, SchemaError } from '../../schema/issues.ts'
import { checkOptions } from '../../schema/options.ts'
import type { Described, Schema, UnknownKeys } from '../../schema/tree.ts'
import { Extensions, type Property, type Structure } from './extensions.ts'
import { builtInMap } from './maps.ts'
import { Scope } from './scope.ts'
import { builtInType } from './types.ts'

/** The ways to read type text: `Properties.defaults().add(myProperty)`. */
export class Properties extends Extensions<string> {
  /** With no arguments, the defaults. */
  constructor(...properties: Property[]) {
    super(...(properties.length > 0 ? properties : [builtInType]))
  }

  /** The types that come with Kairos. */
  static defaults(): Properties {
    return new Properties()
  }
}

/** The ways to read a map: `Structures.defaults().add(myStructure)`. */
export class Structures extends Extensions<Readonly<Record<string, unknown>>> {
  /** With no arguments, the defaults. */
  constructor(...structures: Structure[]) {
    super(...(structures.length > 0 ? structures : [builtInMap]))
  }

  /** Named keys and prototypes. */
  static defaults(): Structures {
    return new Structures()
  }
}

/** Options of `shorthand`. */
export interface ShorthandOptions extends Described {
  /** What every map does with a key that it does not name. `strip` by default. */
  readonly unknownKeys?: UnknownKeys
  readonly properties?: Properties
  readonly structures?: Structures
}

/**
 * Turns a definition, such as `{ name: 'string(1..80)', born: '?date' }`, into a schema.
 * A wrong one throws a `SchemaError` with all its issues.
 */
export function shorthand<Output = unknown>(
  definition: unknown,
  options: ShorthandOptions = {},
): Schema<Output> {
  const {
    unknownKeys = 'strip',
    properties = Properties.defaults(),
    structures = Structures.defaults(),
    description,
  } = checkOptions(options, {
    unknownKeys: UNKNOWN_KEYS,
    properties: ['an instance of Properties', (value) => value instanceof Properties],
    structures: ['an instance of Structures', (value) => value instanceof Structures],
  })
  const issues: Issue[] = []
  const schema = new Scope({ unknownKeys, properties, structures }, issues).value(definition)
  if (issues.length > 0) throw new SchemaError(issues)
  return withDescription(schema, description) as Schema<Output>
}
