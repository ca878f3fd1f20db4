import { type Issue, quote, schemaError } from '../../schema/issues.ts'
import type { AnyMap } from '../../schema/values.ts'
import type { Definition } from './definition.ts'

const MAX_CHAIN = 1000

/** Finds a partial that leads back to itself through references and choices alone: checking it would never end. */
export function cyclicPartials(definition: Definition): readonly Issue[] {
  const heights = new Map<AnyMap, number>()
  const open = new Set<AnyMap>()
  const trail: string[] = []
  let issues: readonly Issue[] = []

  const refuse = (name: string, message: string, hint: string) => {
    if (issues.length === 0) issues = schemaError(message, hint, ['partials', name]).issues
    return 0
  }
  const tooLong = () =>
    refuse(
      trail[0] ?? '',
      `Over ${MAX_CHAIN} references and choices follow each other.`,
      'Refer to the last one.',
    )

  const follow = (name: string, block: AnyMap): number => {
    if (open.has(block)) {
      const loop = [...trail.slice(Math.max(0, trail.indexOf(name))), name].map(quote).join(' → ')
      const hint = 'Put one of the references inside an array or a prototype.'
      return refuse(name, `The partial leads back to itself without reading any data: ${loop}.`, hint)
    }
    trail.push(name)
    const height = visit(block)
    trail.pop()
    return height
  }

  const visit = (node: AnyMap): number => {
    let height = heights.get(node)
    if (height !== undefined || issues.length > 0) return height ?? 0
    if (open.size > MAX_CHAIN) return tooLong()
    open.add(node)
    const block = definition.blockOf(node)
    const options = definition.text(node, 'type') === 'choice' ? definition.nodes(node, 'choices') : []
    height = block ? follow(definition.text(node, 'partial') ?? '', block) : 0
    for (const [, option] of options) height = Math.max(height, visit(option))
    open.delete(node)
    heights.set(node, height + 1)
    return height > MAX_CHAIN ? tooLong() : height + 1
  }

  for (const [name, block] of definition.partials) follow(name, block)
  return issues
}
