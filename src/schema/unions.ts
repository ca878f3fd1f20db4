import { Fault, type Issue } from './issues.ts'
import type { UnionNode } from './tree.ts'
import { FAILED, type Outcome, type Walk } from './walk.ts'
import { expectation, wrongType } from './wording.ts'

export function checkUnion(walk: Walk, schema: UnionNode, value: unknown): unknown {
  const failures: Outcome[] = []
  for (const option of schema.options) {
    const outcome = walk.attempt(() => walk.check(option, value))
    if (outcome.value !== FAILED) return outcome.value
    failures.push(outcome)
  }
  const depth = walk.path.length
  const refusals = failures.map(({ issues }) => wholeValueIssue(issues, depth))
  const candidates = failures.filter((_, index) => !refusals[index])
  if (candidates.length > 0) {
    const closest = candidates.reduce((best, next) => (cost(next, depth) < cost(best, depth) ? next : best))
    return walk.adopt(closest)
  }
  const unlisted = refusals.filter((issue) => issue?.code === 'not_allowed')
  if (unlisted.length === 0) return walk.report(wrongType(schema, value))
  const hint = unlisted.find((issue) => issue?.hint)?.hint
  return walk.report(new Fault('not_allowed', `Expected ${expectation(schema)}.`, hint))
}

/** The issue of an option that rejects the value as a whole, and not just a part of it. */
function wholeValueIssue([issue]: readonly Issue[], depth: number): Issue | undefined {
  const outright =
    issue?.code === 'invalid_type' || issue?.code === 'missing' || issue?.code === 'not_allowed'
  return outright && issue.path.length === depth ? issue : undefined
}

/** How far a value is from matching an option. A deep fault counts least, and a wrong discriminator most. */
function cost({ issues }: Outcome, depth: number): number {
  let total = 0
  for (const { path, code, hint } of issues) {
    const level = Math.max(1, path.length - depth)
    const wrongTag = level === 1 && code === 'not_allowed'
    total += wrongTag ? (hint ? 500 : 1000) : 1 / level ** 2
  }
  return total
}
