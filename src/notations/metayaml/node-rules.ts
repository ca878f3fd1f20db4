import type { Schema } from '../../schema/tree.ts'
import type { AnyMap } from '../../schema/values.ts'
import { Definition } from './definition.ts'
import { Lowering } from './lower.ts'
import { metaSchema } from './meta-schema.ts'

/** The meta-schema in pieces, each of which checks one node and not the nodes inside it. */
export interface NodeRules {
  readonly top: Schema
  readonly byType: ReadonlyMap<string, Schema>
}

/**
 * As one choice of nine, the meta-schema could only guess which type a wrong node was meant to have.
 * Unless `thorough`, the rules pass over unknown attributes.
 */
export function nodeRules(prefix: string, thorough: boolean): NodeRules {
  const { root, partials } = metaSchema(prefix)
  const open = (block: AnyMap) => ({ ...block, [`${prefix}ignore_extra_keys`]: true })
  const node = open({ [`${prefix}type`]: 'array', [`${prefix}children`]: {} })
  const lowering = new Lowering(new Definition({ prefix, partials: { node } }))
  const rule = (block: AnyMap) => lowering.value(thorough ? block : open(block))
  const types = Object.entries(partials).filter(([name]) => name !== 'node')
  return { top: rule(root), byType: new Map(types.map(([type, block]) => [type, rule(block)])) }
}
