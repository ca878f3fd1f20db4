import { type Path, schemaError } from '../../schema/issues.ts'
import type { Schema } from '../../schema/tree.ts'
import { parse } from '../../schema/validate.ts'
import { checkDefinition } from './check.ts'
import { Definition } from './definition.ts'
import { NodeFinder } from './documentation.ts'
import { Lowering } from './lower.ts'

// The PHP library follows recursive partials to any depth. This limit only stops data that contains itself.
const MAX_DEPTH = 1000

/** One node of a schema, as it was written. */
export interface NodeDocumentation {
  /** The last key of the path, or `root`. */
  name: string | number
  /** Inside a choice: the node of each option that has the path, and the mark `_is_choice`. */
  node: Record<string, unknown>
  prefix: string
}

/** A schema in the MetaYaml notation: `{ root, prefix?, partials? }`. */
export class MetaYaml {
  readonly #definition: Definition
  readonly #schema: Schema

  /** Throws a `SchemaError` for a wrong schema. With `check`, an unknown attribute makes it wrong too. */
  constructor(schema: unknown, check = false) {
    this.#definition = new Definition(schema)
    checkDefinition(this.#definition, check)
    this.#schema = new Lowering(this.#definition).root()
  }

  /** Checks the schema against the meta-schema, unknown attributes included. Gives true or throws a `SchemaError`. */
  validateSchema(): true {
    checkDefinition(this.#definition, true)
    return true
  }

  /** Gives true, or throws a `ValidationError` with every fault in its `issues`. */
  validate(data: unknown): true {
    parse(this.#schema, data, { maxDepth: MAX_DEPTH })
    return true
  }

  /** The node that describes the data at `path`. `unfold` replaces partials at every depth, not only the first. */
  getDocumentationForNode(path: Path = [], unfold = false): NodeDocumentation {
    if (!Array.isArray(path))
      throw schemaError('Expected a list of keys.', "Write a path like ['server', 'port'].")
    const node = new NodeFinder(this.#definition, path, unfold).find()
    return { name: path.at(-1) ?? 'root', node, prefix: this.#definition.prefix }
  }

  /** The schema tree, for `validate`, `compile`, `loadConfig` and the exporters. */
  toSchema(): Schema {
    return this.#schema
  }
}
