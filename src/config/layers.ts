import { isMap, type Place } from '../formats/document.ts'
import type { Path } from '../schema/issues.ts'
import type { Secrecy } from './frame.ts'
import type { ConfigIssue, Finding } from './issue.ts'
import { isSecretName } from './secrets.ts'
import { type Source, toIssue } from './source.ts'

/** One document of a file, or data that has no places. */
export interface Layer {
  readonly data: unknown
  readonly isEmpty?: boolean | undefined
  readonly source?: Source | undefined
  readonly places?: (() => Place) | undefined
}

/** Maps merge key by key. Anything else replaces what was there. All layers merge at once, to copy each key once. */
function merge(values: readonly unknown[]): unknown {
  const maps = values.slice(values.findLastIndex((value) => !isMap(value)) + 1).filter(isMap)
  if (maps.length < 2) return values.at(-1)
  const byKey = new Map<string, unknown[]>()
  for (const [key, value] of maps.flatMap((map) => Object.entries(map))) {
    if (!byKey.has(key)) byKey.set(key, [])
    byKey.get(key)?.push(value)
  }
  return Object.fromEntries([...byKey].map(([key, layered]) => [key, merge(layered)]))
}

/** The value that one layer has at some path. */
interface Part {
  readonly layer: Layer
  readonly data: unknown
  readonly place: Place | undefined
}

/** The parts that contribute to the merged value: the last one and, if it is a map, the maps just before it. */
function contributing(parts: Part[]): Part[] {
  const replacing = parts.findLastIndex(({ data }) => !isMap(data))
  return parts.slice(replacing === parts.length - 1 ? replacing : replacing + 1)
}

function childrenOf({ layer, data, place }: Part, key: string | number): Part[] {
  if (typeof data !== 'object' || data === null || !Object.hasOwn(data, key)) return []
  const child = place && (place.children?.get(String(key)) ?? { start: place.start })
  return [{ layer, data: Reflect.get(data, key), place: child }]
}

/** YAML reads text that ends in a colon as a key with no value, where it stands alone on its line or in a list. */
function colonHint({ code, message }: Finding, data: unknown): string | undefined {
  const values =
    isMap(data) && code === 'invalid_type' && message.endsWith('found a map.') ? Object.values(data) : []
  return values.length === 1 && values[0] === null ? 'Put a value that ends in ":" in quotes.' : undefined
}

/** The merged value of some layers, which can trace each path back to its file and line. */
export class Layers {
  readonly data: unknown
  readonly #layers: readonly Layer[]
  readonly #isOpen: (path: Path) => boolean
  #roots: Part[] | undefined

  /** `isOpen` names the paths that hold no secret, whatever their keys are called. */
  constructor(layers: readonly Layer[], isOpen: (path: Path) => boolean = () => false) {
    const filled = layers.filter(({ data }) => data !== null)
    this.#layers = filled.length > 0 ? filled : layers
    this.#isOpen = isOpen
    this.data = filled.length > 0 ? merge(filled.map(({ data }) => data)) : null
  }

  /** The findings as issues, in the order of the files and of their lines. */
  locate(findings: readonly Finding[]): ConfigIssue[] {
    const files = this.#layers.map(({ source }) => source?.file)
    const order = (a: ConfigIssue, b: ConfigIssue) =>
      files.indexOf(a.file) - files.indexOf(b.file) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0)
    return findings.map((finding) => this.#locate(finding)).sort(order)
  }

  #locate(finding: Finding): ConfigIssue {
    this.#roots ??= this.#layers.map((layer) => ({ layer, data: layer.data, place: layer.places?.() }))
    let parts = contributing(this.#roots)
    let depth = 0
    for (const key of finding.path) {
      const children = parts.flatMap((part) => childrenOf(part, key))
      if (children.length === 0) break
      parts = contributing(children)
      depth++
    }
    const { layer, place, data } = parts.at(-1) ?? {}
    if (!layer?.source || !place) return toIssue(finding, layer?.source?.file)
    const isAboutKey = finding.at
      ? finding.at === 'key'
      : /^(?:unknown|invalid)_key$/.test(finding.code ?? '')
    // A missing key is shown at the key of its parent.
    const atKey = isAboutKey || depth < finding.path.length
    const secrecy = this.#secrecy(finding, depth, atKey || (typeof data === 'object' && data !== null))
    const offset = atKey ? (place.key ?? place.start) : place.start
    const hint = layer.source.spaceHintAt(offset) ?? finding.hint ?? colonHint(finding, data)
    return layer.source.issueAt(offset, { ...finding, hint }, secrecy)
  }

  #secrecy({ path, code, hint }: Finding, depth: number, startsWithKey: boolean): Secrecy {
    if (this.#isOpen(path)) return 'open'
    // If the key that was meant holds a secret, so does its misspelling.
    const meant = code === 'unknown_key' ? /"(.*)"/.exec(hint ?? '')?.[1] : undefined
    if (![...path.slice(0, depth), meant ?? ''].some(isSecretName)) return undefined
    return startsWithKey ? 'key' : 'value'
  }
}
