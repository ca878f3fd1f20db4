import { type Path, quote, SchemaError, schemaError } from '../../schema/issues.ts'
import { didYouMean } from '../../schema/nearest.ts'
import { type AnyMap, getOwn } from '../../schema/values.ts'
import { either } from '../../schema/wording.ts'
import { CHILD_ATTRIBUTES, type Definition } from './definition.ts'

/** Finds the node at one path. A node that several paths lead to is resolved only once. */
export class NodeFinder {
  readonly #definition: Definition
  readonly #path: Path
  readonly #unfold: boolean
  readonly #found: Map<AnyMap, AnyMap | SchemaError>[] = []
  readonly #unfolded = new Map<AnyMap, AnyMap | undefined>()

  constructor(definition: Definition, path: Path, unfold: boolean) {
    this.#definition = definition
    this.#path = path
    this.#unfold = unfold
  }

  find(): AnyMap {
    const node = this.#walk(this.#definition.root, 0)
    if (node instanceof SchemaError) throw node
    return structuredClone(node)
  }

  /** The block behind a reference, with the reference's own attributes. */
  #resolve(node: AnyMap): AnyMap {
    const definition = this.#definition
    const { prefix } = definition
    const block = definition.blockOf(node)
    if (!block) return node
    const target = this.#resolve(block)
    const isKept = ([key, value]: [string, unknown]) =>
      key === `${prefix}description`
        ? value !== null
        : (key === `${prefix}required` || key === `${prefix}is_required`) &&
          value !== null &&
          !definition.isRequired(target)
    return { ...target, ...Object.fromEntries(Object.entries(node).filter(isKept)) }
  }

  #walk(node: AnyMap, depth: number): AnyMap | SchemaError {
    const known = this.#found[depth] ?? new Map<AnyMap, AnyMap | SchemaError>()
    this.#found[depth] = known
    const result =
      known.get(node) ??
      (depth < this.#path.length ? this.#step(this.#resolve(node), depth) : this.#expand(node))
    known.set(node, result)
    return result
  }

  #step(node: AnyMap, depth: number): AnyMap | SchemaError {
    const definition = this.#definition
    const key = String(this.#path[depth])
    const type = definition.text(node, 'type')
    const missing = (hint: string) =>
      schemaError(`The schema has no node ${quote(key)} here.`, hint, this.#path.slice(0, depth + 1))
    if (type === 'prototype') return this.#walk(definition.get(node, 'prototype') as AnyMap, depth + 1)
    if (type === 'choice') {
      const results = definition
        .nodes(node, 'choices')
        .map(([name, option]) => [name, this.#walk(option, depth)] as const)
      const options = results.filter(([, result]) => !(result instanceof SchemaError))
      if (options.length === 0) return missing('No option of the choice has the rest of this path.')
      return { ...Object.fromEntries(options), [`${definition.prefix}is_choice`]: 'true' }
    }
    if (type !== 'array') return missing(`A node of the type ${type} has no children.`)
    const children = Object.fromEntries(definition.nodes(node, 'children'))
    const child = getOwn(children, key)
    const names = Object.keys(children)
    if (child) return this.#walk(child, depth + 1)
    return missing(
      didYouMean(key, names) ??
        (names.length > 0 ? `Use ${either(names.map(quote))}.` : 'The array has no children.'),
    )
  }

  #expand(node: AnyMap): AnyMap {
    if (!this.#unfold) return this.#withParts(this.#resolve(node), (part) => this.#resolve(part))
    let whole = this.#unfolded.get(node)
    if (!whole && this.#unfolded.has(node)) {
      throw schemaError(
        'A partial contains itself, so it cannot be unfolded.',
        'Ask for the node without unfolding.',
        this.#path,
      )
    }
    if (!whole) {
      this.#unfolded.set(node, undefined)
      whole = this.#withParts(this.#resolve(node), (part) => this.#expand(part))
      this.#unfolded.set(node, whole)
    }
    return whole
  }

  /** A copy of a node in which its children, its item or its options are replaced. */
  #withParts(node: AnyMap, replace: (part: AnyMap) => AnyMap): AnyMap {
    const definition = this.#definition
    const holder = CHILD_ATTRIBUTES.get(definition.text(node, 'type') ?? '')
    if (!holder) return node
    const key = definition.prefix + holder
    const held = definition.get(node, holder)
    if (holder === 'prototype') return { ...node, [key]: replace(held as AnyMap) }
    const parts = definition.nodes(node, holder).map(([name, part]) => [name, replace(part)] as const)
    return { ...node, [key]: Array.isArray(held) ? parts.map(([, part]) => part) : Object.fromEntries(parts) }
  }
}
