import type { Finding } from '../config/issue.ts'
import { type Path, quote } from '../schema/issues.ts'
import { didYouMean } from '../schema/nearest.ts'

/** A place in an API file. Faults are gathered, so that all are shown at once. */
export class Place {
  readonly findings: Finding[]
  readonly #path: Path
  readonly #points: 'key' | 'value'

  constructor(findings: Finding[] = [], path: Path = [], points: 'key' | 'value' = 'value') {
    this.findings = findings
    this.#path = path
    this.#points = points
  }

  at(...keys: Path): Place {
    return new Place(this.findings, [...this.#path, ...keys])
  }

  /** The same place, pointing at its key. */
  get key(): Place {
    return new Place(this.findings, this.#path, 'key')
  }

  fault(message: string, hint?: string): undefined {
    this.findings.push({ path: this.#path, at: this.#points, code: 'invalid_schema', message, hint })
  }

  /** What `name` names among `known`, or a fault with the nearest name. */
  find<Known>(name: string, known: ReadonlyMap<string, Known>, what: string): Known | undefined {
    const hint = () =>
      didYouMean(name, known.keys()) ?? `Use one of: ${[...known.keys()].slice(0, 20).join(', ')}.`
    return known.get(name) ?? this.fault(`There is no ${what} ${quote(name)}.`, hint())
  }

  /** A value that is one item or a list of them, as each item with its place. */
  each<Item>(value: Item | readonly Item[] | undefined): [Item, Place][] {
    if (value === undefined) return []
    return Array.isArray(value) ? value.map((item, index) => [item, this.at(index)]) : [[value as Item, this]]
  }

  entries<Item>(map: Readonly<Record<string, Item>> | undefined): [string, Item, Place][] {
    return Object.entries(map ?? {}).map(([key, item]) => [key, item, this.at(key)])
  }
}
