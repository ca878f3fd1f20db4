import { didYouMean } from '../../schema/nearest.ts'

/** What other notations call the types. */
const USUAL_NAMES = new Map(
  Object.entries({
    text: ['string', 'scalar'],
    number: ['int', 'integer', 'float', 'double', 'numeric'],
    boolean: ['bool'],
    pattern: ['regex', 'regexp'],
    array: ['object', 'map', 'struct'],
    prototype: ['list', 'sequence', 'dict'],
    choice: ['union'],
  }).flatMap(([type, names]) => names.map((name) => [name, type])),
)

export function typeHint(written: string, types: readonly string[]): string | undefined {
  return didYouMean(USUAL_NAMES.get(written.toLowerCase()) ?? written, types)
}

/** Shows an attribute, or a top-level key, with a value that is right. */
export function exampleHint(key: string, prefix: string): string {
  const node = `{ ${prefix}type: text }`
  const examples = new Map([
    ['root', node],
    ['prefix', '_'],
    ['partials', `{ name: ${node} }`],
    [`${prefix}children`, `{ name: ${node} }`],
    [`${prefix}choices`, `[${node}]`],
    [`${prefix}prototype`, node],
    [`${prefix}values`, '[small, large]'],
    [`${prefix}pattern`, "'/^[a-z]+$/'"],
    [`${prefix}partial`, 'address'],
    [`${prefix}description`, 'Some words'],
  ])
  return `Write it like ${key}: ${examples.get(key) ?? (key.endsWith('_items') ? 10 : true)}`
}
