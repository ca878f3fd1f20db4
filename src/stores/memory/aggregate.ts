import { ExactSum } from '../../query/decimal-math.ts'
import { type Aggregate, averagePlaces, typeOf } from '../../query/tree.ts'
import { canonical } from '../../query/values.ts'
import { compareKeys, sortKey } from './compare.ts'

const floatSum = (values: readonly unknown[]) => values.reduce<number>((sum, value) => sum + Number(value), 0)
const exactSum = (values: readonly unknown[]) =>
  values.reduce<ExactSum>((sum, value) => sum.add(value), new ExactSum())

/** `values` has the operand's value for each row, without the empty ones. */
export function aggregate(
  node: Exclude<Aggregate, { function: 'count' }>,
  values: readonly unknown[],
): unknown {
  const [type, result] = [typeOf(node.operand), typeOf(node)]
  const total = () => (type.storage === 'float' ? floatSum(values) : exactSum(values).total())
  if (node.function === 'distinct') return new Set(values).size
  if (node.function === 'sum') return canonical(result, total())
  if (values.length === 0) return null
  if (node.function === 'avg') {
    if (type.storage !== 'decimal') return Number(total()) / values.length
    return canonical(result, exactSum(values).average(averagePlaces(type)))
  }
  const sign = node.function === 'min' ? -1 : 1
  return values.reduce((best, value) =>
    sign * compareKeys(sortKey(type, value), sortKey(type, best)) > 0 ? value : best,
  )
}
