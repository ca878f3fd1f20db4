import type { AnyMap } from '../../schema/values.ts'

/** The schema of all MetaYaml schemas with this prefix. It is one of them, and passes itself. */
export function metaSchema(prefix = '_'): { prefix: string; root: AnyMap; partials: Record<string, AnyMap> } {
  const prefixed = (attributes: AnyMap): AnyMap =>
    Object.fromEntries(Object.entries(attributes).map(([name, value]) => [prefix + name, value]))
  const node = (type: string, attributes: AnyMap = {}) => prefixed({ type, ...attributes })
  const required = { required: true }
  const reference = (partial: string, attributes?: AnyMap) => node('partial', { partial, ...attributes })
  const many = (prototype: AnyMap, attributes?: AnyMap) =>
    node('prototype', { prototype, max_items: Number.MAX_SAFE_INTEGER, ...attributes })

  const flag = node('boolean')
  const limits = { min_items: node('number'), max_items: node('number') }
  const anyNode = reference('node', required)
  const attributesByType = {
    text: { strict: flag, not_empty: flag },
    number: { strict: flag, not_empty: flag },
    boolean: { strict: flag },
    enum: { values: many(node('text'), required), strict: flag },
    pattern: { pattern: node('text', required) },
    array: { children: many(anyNode, required), not_empty: flag, ignore_extra_keys: flag },
    prototype: { prototype: anyNode, ...limits },
    choice: { choices: many(anyNode, required) },
    partial: { partial: node('text', required) },
  }

  const blocks = Object.entries(attributesByType).map(([type, attributes]) => {
    const tag = node('enum', { values: [type], strict: true, ...required })
    const all = { type: tag, ...attributes, required: flag, is_required: flag, description: node('text') }
    return [type, node('array', { children: { ...prefixed(all), ...(type === 'prototype' && limits) } })]
  })
  const choices = Object.keys(attributesByType).map((type) => reference(type))
  return {
    prefix,
    root: node('array', {
      children: { root: anyNode, prefix: node('text'), partials: many(anyNode) },
      ...required,
    }),
    partials: { node: node('choice', { choices }), ...Object.fromEntries(blocks) },
  }
}
