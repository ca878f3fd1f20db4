import { quote, schemaError } from '../../schema/issues.ts'
import { didYouMean } from '../../schema/nearest.ts'
import type { Schema } from '../../schema/tree.ts'
import { parse } from '../../schema/validate.ts'
import { copyData } from '../../schema/values.ts'
import { lower, type Settings } from './lower.ts'
import { typeNamed, typesNamed } from './types.ts'
import type { Validation, ValidationInterface } from './validations.ts'

/** A validation of the whole result. It receives the node that it was added to. */
export interface PostValidationInterface extends ValidationInterface {
  setOriginalNode?(node: Configuration): unknown
}

let postValidationsAdded = 0

function checkValidation(validation: Validation): void {
  if (typeof validation === 'function' || typeof validation?.validate === 'function') return
  throw schemaError('Expected a function, or an object with the method validate.', 'Write (value) => value.')
}

/** One node of a configuration tree. It takes any value until it is given allowed types. */
export class Configuration {
  /** @internal */
  readonly settings: Settings & { readonly children: Map<string, Configuration> } = {
    types: new Map(),
    children: new Map(),
    validations: [],
    postValidations: [],
    required: false,
    prototype: false,
  }

  /** Replaces the allowed types, such as `string`, `int`, `float`, `bool` and `array`. */
  setAllowedTypes(types: readonly string[]): this {
    this.settings.types = typesNamed(types)
    return this
  }

  addAllowedType(type: string): this {
    if (!this.settings.types.has(type)) this.settings.types.set(type, typeNamed(type))
    return this
  }

  getAllowedTypes(): string[] {
    return [...this.settings.types.keys()]
  }

  /** Adds or replaces a child. A node with children rejects every other key. */
  addChild(name: string | number, child: Configuration): this {
    if (!(child instanceof Configuration)) {
      throw schemaError('Expected a node.', 'Pass one such as new StringNode().', [name])
    }
    this.settings.children.set(String(name), child)
    return this
  }

  /** The child of that name. Throws where there is none. */
  getChild(name: string | number): Configuration {
    const children: Map<string, Configuration> = this.settings.children
    const child = children.get(String(name))
    if (child) return child
    const hint = didYouMean(String(name), children.keys()) ?? 'Add it with addChild().'
    throw schemaError(`There is no child ${quote(String(name))}.`, hint)
  }

  hasChild(name: string | number): boolean {
    return this.settings.children.has(String(name))
  }

  removeChild(name: string | number): this {
    this.settings.children.delete(String(name))
    return this
  }

  /** Adds a validation, which runs after the allowed types are checked and before the children are. */
  addValidation(validation: Validation): this {
    checkValidation(validation)
    this.settings.validations.push(validation)
    return this
  }

  /** Adds a validation that runs last, on the result of the whole tree. */
  addPostValidation(validation: PostValidationInterface | PostValidationInterface['validate']): this {
    checkValidation(validation)
    if (typeof validation !== 'function') validation.setOriginalNode?.(this)
    this.settings.postValidations.push({ order: postValidationsAdded++, validation })
    return this
  }

  /** A required node must have a value other than null, or a default. */
  setRequired(required = true): this {
    this.settings.required = required
    return this
  }

  isRequired(): boolean {
    return this.settings.required
  }

  /** What a missing or null value becomes. It is not checked. */
  setDefaultValue(value: unknown): this {
    this.settings.default = copyData(value, Object.freeze)
    return this
  }

  /** Describes the node in exports. */
  setDescription(description: string): this {
    this.settings.description = description
    return this
  }

  /** The schema that `process` runs, for the tree as it is now. */
  toSchema(): Schema {
    return lower(this.settings)
  }

  /** Gives the checked value, or throws a `ValidationError`. */
  process(data: unknown): unknown {
    return parse(this.toSchema(), data)
  }
}

/** Takes a map or a list. */
export class ArrayNode extends Configuration {
  constructor() {
    super()
    this.addAllowedType('array')
  }

  /** A prototype applies its children to each of its entries, rather than to itself. */
  setPrototype(prototype = true): this {
    if (prototype !== this.settings.prototype) this.settings.template = undefined
    this.settings.prototype = prototype
    return this
  }

  isPrototype(): boolean {
    return this.settings.prototype
  }
}

/** The top of a tree. It is required from the start. */
export class RootNode extends ArrayNode {
  readonly name: string

  constructor(name = 'root') {
    super()
    this.name = name
    this.setRequired(true)
  }
}

/** Takes text, a number or a boolean. */
export class ScalarNode extends Configuration {
  constructor() {
    super()
    this.setAllowedTypes(['string', 'int', 'float', 'bool'])
  }
}

/** Takes an integer. */
export class IntegerNode extends Configuration {
  constructor() {
    super()
    this.addAllowedType('int')
  }
}

/** Takes text. */
export class StringNode extends Configuration {
  constructor() {
    super()
    this.addAllowedType('string')
  }
}
