import { formatPath, type Path } from '../schema/issues.ts'
import type { Schema } from '../schema/tree.ts'

/** A rule that the target cannot express. In `path`, `*` stands for any item or entry. */
export interface ExportWarning {
  readonly path: Path
  readonly message: string
}

/** The options that every exporter takes. */
export interface ExportOptions {
  /** Called for each rule that the export leaves out. The export notes it in a comment too. */
  readonly onWarning?: (warning: ExportWarning) => void
}

/** Whether an export describes the input of a schema or its output. */
export type Side = 'input' | 'output'

export const ANY_KEY = '*'

function pathText(path: Path): string {
  return formatPath(path).replaceAll(`["${ANY_KEY}"]`, `[${ANY_KEY}]`) || '(root)'
}

export const warningText = ({ path, message }: ExportWarning) => `${pathText(path)}: ${message}`

/** Collects the rules that an export leaves out, each of them once. */
export class Losses {
  readonly lines = new Set<string>()
  readonly #onWarning: ExportOptions['onWarning']

  constructor({ onWarning }: ExportOptions) {
    this.#onWarning = onWarning
  }

  /** Records a rule that is left out, and returns the line to put in a comment. */
  report(path: Path, rule: string): string {
    return this.warn({ path, message: `The export does not check ${rule}.` })
  }

  warn(warning: ExportWarning): string {
    const line = warningText(warning)
    if (!this.lines.has(line)) this.#onWarning?.(warning)
    this.lines.add(line)
    return line
  }
}

/** Names the rule of a node that runs a user's code. */
export function callbackRule(schema: Extract<Schema, { kind: 'refine' | 'transform' | 'custom' }>): string {
  if (schema.kind === 'custom') return `the custom type ${JSON.stringify(schema.name)}`
  if (schema.kind === 'transform') return 'a validation that is written as code'
  return `a refine() rule${schema.message ? ` (${JSON.stringify(schema.message)})` : ''}`
}
