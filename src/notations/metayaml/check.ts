import { Fault, type Issue, MAX_ISSUES, type Path, quote, SchemaError } from '../../schema/issues.ts'
import { didYouMean } from '../../schema/nearest.ts'
import type { Schema } from '../../schema/tree.ts'
import { validate } from '../../schema/validate.ts'
import { isMap } from '../../schema/values.ts'
import { either } from '../../schema/wording.ts'
import { cyclicPartials } from './cycles.ts'
import { CHILD_ATTRIBUTES, type Definition, entriesOf, valueAt } from './definition.ts'
import { exampleHint, typeHint } from './hints.ts'
import { DEFAULT_MAX_ITEMS } from './lower.ts'
import { type NodeRules, nodeRules } from './node-rules.ts'
import { translatePcre } from './pcre/translate.ts'

const MAX_NESTING = 200

class Check {
  readonly issues: Issue[] = []
  readonly #definition: Definition
  readonly #rules: NodeRules
  readonly #open = new Set<unknown>()
  readonly #done = new Set<unknown>()

  constructor(definition: Definition, strict: boolean) {
    this.#definition = definition
    this.#rules = nodeRules(definition.prefix, strict)
  }

  document(): void {
    const { written, root } = this.#definition
    this.#apply(this.#rules.top, written, [])
    this.#node(root, ['root'])
    this.#nodes(valueAt(written, 'partials'), ['partials'])
  }

  #refuse(path: Path, message: string, hint: string): void {
    this.issues.push(new Fault('invalid_schema', message, hint).at(path))
  }

  #apply(rule: Schema, value: unknown, path: Path): boolean {
    const result = validate(rule, value)
    const known = rule.kind === 'struct' ? Object.keys(rule.fields) : []
    for (const { code, path: inner, message, hint } of result.ok ? [] : result.issues) {
      const fallback =
        code === 'unknown_key'
          ? `Use ${either(known)}.`
          : exampleHint(String(inner[0] ?? 'root'), this.#definition.prefix)
      // With the code `unknown_key`, a report points at the key and not at the value.
      const fault = new Fault(code === 'unknown_key' ? code : 'invalid_schema', message, hint ?? fallback)
      this.issues.push(fault.at([...path, ...inner]))
    }
    return result.ok
  }

  #nodes(collection: unknown, path: Path): void {
    for (const [key, node] of entriesOf(collection)) {
      this.#node(node, [...path, Array.isArray(collection) ? Number(key) : key])
    }
  }

  #node(node: unknown, path: Path): void {
    // Any other value has already been reported by the rule of its parent.
    if (!(isMap(node) || Array.isArray(node)) || this.#done.has(node) || this.issues.length >= MAX_ISSUES)
      return
    if (this.#open.has(node) || this.#open.size >= MAX_NESTING) {
      const message = `The node contains itself, or is nested over ${MAX_NESTING} levels deep.`
      this.#refuse(path, message, 'Move it to partials, and refer to it there.')
      return
    }
    this.#open.add(node)
    const type = this.#definition.text(node, 'type') ?? ''
    const rule = this.#rules.byType.get(type)
    if (!rule) this.#unknownType(node, type, path)
    else if (this.#apply(rule, node, path)) this.#semantics(node, type, path)
    const holder = CHILD_ATTRIBUTES.get(type)
    const inside = [...path, `${this.#definition.prefix}${holder}`]
    if (holder === 'prototype') this.#node(this.#definition.get(node, holder), inside)
    else if (holder) this.#nodes(this.#definition.get(node, holder), inside)
    this.#open.delete(node)
    this.#done.add(node)
  }

  #unknownType(node: object, type: string, path: Path): void {
    const key = `${this.#definition.prefix}type`
    const types = [...this.#rules.byType.keys()]
    const choices = `Set ${key} to ${either(types)}.`
    if (valueAt(node, key) === undefined) {
      const near = Object.keys(node).find((other) => other.endsWith('type') || didYouMean(other, [key]))
      this.#refuse(
        [...path, key],
        'The node has no type.',
        near ? `Write ${quote(key)} in place of ${quote(near)}.` : choices,
      )
    } else {
      const hint = typeHint(type, types) ?? choices
      this.#refuse([...path, key], `Unknown type${type && ` ${quote(type)}`}.`, hint)
    }
  }

  /** Checks the rules that the meta-schema cannot express. */
  #semantics(node: object, type: string, path: Path): void {
    const definition = this.#definition
    const at = [...path, definition.prefix + type]
    if (type === 'prototype') this.#limits(node, path)
    if (type === 'pattern') this.#pattern(definition.text(node, type) ?? '', at)
    const name = type === 'partial' ? definition.text(node, type) : undefined
    if (name !== undefined && !definition.partials.has(name)) {
      const hint =
        didYouMean(name, definition.partials.keys()) ?? 'Define it under the top-level key partials.'
      this.#refuse(at, `There is no partial ${quote(name)}.`, hint)
    }
  }

  #pattern(written: string, path: Path): void {
    try {
      translatePcre(written)
    } catch (error) {
      if (!(error instanceof SchemaError)) throw error
      this.issues.push(...error.issues.map((issue) => ({ ...issue, path })))
    }
  }

  #limits(node: object, path: Path): void {
    const min = this.#definition.limit(node, 'min_items')
    const max = this.#definition.limit(node, 'max_items')
    const wrong = [min, max].flatMap((limit) =>
      !limit || (Number.isInteger(limit.value) && limit.value >= 0) ? [] : [limit],
    )
    for (const { key } of wrong)
      this.#refuse([...path, key], 'Expected a whole number, 0 or more.', 'It counts items.')
    const most = max?.value ?? DEFAULT_MAX_ITEMS
    if (wrong.length === 0 && min && min.value > most) {
      const hint = max
        ? 'Swap them.'
        : `Raise ${this.#definition.prefix}max_items, which is ${most} by default.`
      this.#refuse([...path, min.key], `The minimum, ${min.value}, is above the maximum, ${most}.`, hint)
    }
  }
}

/** Throws a `SchemaError` with each fault of a definition. Only a `strict` check reports unknown attributes. */
export function checkDefinition(definition: Definition, strict: boolean): void {
  const check = new Check(definition, strict)
  check.document()
  const issues = check.issues.length > 0 ? check.issues : cyclicPartials(definition)
  if (issues.length > 0) throw new SchemaError(issues.slice(0, MAX_ISSUES))
}
