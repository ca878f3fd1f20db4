import { isMap, setKey } from '../formats/document.ts'
import type { Path } from '../schema/issues.ts'
import type { Schema } from '../schema/tree.ts'
import { isSchema } from '../schema/validate.ts'
import { expectedSchemaAt } from './expected-schema.ts'
import type { Finding } from './issue.ts'
import { type Environment, expand } from './template.ts'
import { convertVariable, placeholderFor } from './variable-values.ts'

const MALFORMED = {
  code: 'invalid_variable',
  message: 'Expected ${NAME} or ${NAME:-fallback}.',
  hint: 'Write $${ for a literal ${.',
}

/** Issues with these codes are worded by the validator, which never shows a value. */
const WITHOUT_VALUES = /^(?:missing|invalid_type|invalid_format|not_allowed|too_\w+|inexact|unknown_key)$/

const idOf = (path: Path) => JSON.stringify(path.map(String))

/** Fills the variables of one configuration, and remembers where, to keep their values out of messages. */
export class Variables {
  readonly malformed: Finding[] = []
  readonly unset: Finding[] = []
  readonly #env: Environment
  readonly #used = new Map<string, ReadonlyMap<string, string>>()
  readonly #unresolved = new Set<string>()

  constructor(env: Environment) {
    this.#env = env
  }

  /** The data with its variables filled in. Parts without variables are not copied. */
  fill(schema: Schema, data: unknown, maxDepth: number): unknown {
    const path: (string | number)[] = []
    const visit = (value: unknown): unknown => {
      if (typeof value === 'string')
        return value.includes('${') ? this.#text(value, [...path], schema, data) : value
      const isList = Array.isArray(value)
      if (!(isList || isMap(value)) || isSchema(value) || open.has(value) || path.length > maxDepth)
        return value
      open.add(value)
      let copy: Record<string, unknown> | undefined
      for (const key of isList ? value.keys() : Object.keys(value)) {
        const item: unknown = Reflect.get(value, key)
        path.push(key)
        const filled = visit(item)
        path.pop()
        if (Object.is(filled, item)) continue
        copy ??= (isList ? [...value] : { ...value }) as Record<string, unknown>
        if (filled === undefined && !isList) delete copy[key]
        else setKey(copy, String(key), filled)
      }
      open.delete(value)
      return copy ?? value
    }
    // A definition that is given as an object may contain itself. The validator reports that.
    const open = new Set<unknown>()
    return visit(data)
  }

  #text(written: string, path: Path, schema: Schema, data: unknown): unknown {
    const expansion = expand(written, this.#env)
    if (expansion && !expansion.hasVariables) return expansion.text
    const expected = expectedSchemaAt(schema, path, data)
    if (expansion?.unset.length === 0) {
      if (expansion.used.size > 0) this.#used.set(idOf(path), expansion.used)
      return expected ? convertVariable(expected, expansion.text) : expansion.text
    }
    if (!expansion) this.malformed.push({ path, ...MALFORMED })
    for (const name of expansion?.unset ?? []) {
      const message = `The environment variable ${name} is not set.`
      this.unset.push({
        path,
        code: 'unset_variable',
        message,
        hint: `Set it, or write \${${name}:-fallback}.`,
      })
    }
    this.#unresolved.add(idOf(path))
    return expected ? placeholderFor(expected, written) : written
  }

  /** Whether the value at a path is only a placeholder. */
  isUnresolved(path: Path): boolean {
    return this.#unresolved.has(idOf(path))
  }

  /** The finding with the names of variables in place of their values. */
  redact(finding: Finding): Finding {
    if (this.#used.size === 0) return finding
    const depth = [...finding.path.keys(), finding.path.length].find((length) =>
      this.#used.has(idOf(finding.path.slice(0, length))),
    )
    const path = finding.path.slice(0, depth)
    const own = this.#used.get(idOf(path)) ?? new Map<string, string>()
    const origin = own.size > 0 ? `The value comes from the environment: ${[...own.keys()].join(', ')}.` : ''
    const clean = WITHOUT_VALUES.test(finding.code ?? '') ? (text: string) => text : this.#redactor(own)
    // The keys of a map that a variable holds are part of its value.
    const isKeyOfValue = finding.code === 'unknown_key' && path.length < finding.path.length
    const advice = own.size > 0 && finding.hint?.includes('in quotes') ? undefined : finding.hint
    return {
      ...finding,
      path,
      at: path.length < finding.path.length ? 'value' : finding.at,
      message: isKeyOfValue ? 'The map has an unknown key.' : clean(finding.message),
      hint: [advice && clean(advice), origin].filter(Boolean).join(' ') || undefined,
    }
  }

  /**
   * A user's check may quote any value. Very short values of other keys are skipped, since they would match
   * ordinary words.
   */
  #redactor(own: ReadonlyMap<string, string>): (text: string) => string {
    const others = [...this.#used.values()].flatMap((used) =>
      [...used].filter(([, value]) => value.length > 3),
    )
    const names = new Map<string, string>()
    for (const [name, value] of [...others, ...own]) {
      const parts = [value, value.trim(), JSON.stringify(value).slice(1, -1), value.slice(0, 57)]
      for (const part of parts) if (part !== '') names.set(part, `\${${name}}`)
    }
    if (names.size === 0) return (text) => text
    const patterns = [...names.keys()]
      .sort((a, b) => b.length - a.length)
      .map((value) => {
        const literal = value.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
        return value.length > 3 ? literal : `(?<!\\w)${literal}(?!\\w)`
      })
    const pattern = new RegExp(patterns.join('|'), 'g')
    return (text) => text.replace(pattern, (value) => names.get(value) ?? '')
  }
}
