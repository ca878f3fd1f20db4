import { type CheckOptions, checkLayers } from '../../config/check.ts'
import { ConfigError } from '../../config/issue.ts'
import type { Layer } from '../../config/layers.ts'
import { readLayers } from '../../config/read.ts'
import type { Format } from '../../formats/detect.ts'
import { DEFAULT_LIMITS, type Limits } from '../../formats/document.ts'
import { MAX_ISSUES } from '../../schema/issues.ts'
import type { Schema } from '../../schema/tree.ts'
import { dotEnvOf } from '../dot-env.ts'
import { CommandFailure, EXIT } from '../failure.ts'
import { limitHint } from '../limit-flags.ts'
import { type Notation, readDefinition, schemaOf } from '../schema-file.ts'
import { findInputs, type Input } from './inputs.ts'
import { isJsonSchemaLookalike, LOOKALIKE_NOTICE } from './json-schema-lookalike.ts'
import { type Problem, REPORTERS, summary } from './report.ts'

export interface ValidateFlags extends Limits {
  readonly schema?: string
  readonly notation?: Notation
  readonly format: keyof typeof REPORTERS
  readonly input?: Format
  readonly merge?: boolean
  readonly env?: boolean
  readonly allowTags?: boolean
}

const TAG_HINT =
  'Give --allow-tags if it is a tag of your application, or put text that starts with ! in quotes.'

/** Checks files, and collects what is wrong with them, so that one bad file does not stop the others. */
class Checker {
  readonly problems: Problem[] = []
  /** Whether checking a document stopped early because it had too many faults. */
  isTruncated = false
  /** Whether a document could be read, and did not fit the schema. */
  hasMisfit = false
  readonly #flags: ValidateFlags
  readonly #options: CheckOptions

  constructor(flags: ValidateFlags) {
    this.#flags = flags
    this.#options = {
      limits: flags,
      limitHint,
      format: flags.input,
      ...(flags.schema !== undefined && { allowTags: flags.allowTags, tagHint: TAG_HINT, checkOnly: true }),
      onWarning: (warning) => this.problems.push({ ...warning, severity: 'warning' }),
    }
  }

  async apiFiles(inputs: readonly Input[]): Promise<void> {
    const { loadModel } = await import('../../rest/model.ts')
    for (const { file, bytes } of inputs) {
      try {
        const env = this.#flags.env ? { ...dotEnvOf(file), ...process.env } : undefined
        loadModel(file, { ...this.#options, bytes, env, lenient: !env })
      } catch (error) {
        this.#collect(error)
      }
    }
  }

  eachDocument(schema: Schema, inputs: readonly Input[]): void {
    for (const input of inputs)
      for (const document of this.#read(schema, input) ?? []) this.#check(schema, [document])
  }

  merged(schema: Schema, inputs: readonly Input[]): void {
    const files = inputs.map((input) => this.#read(schema, input))
    if (files.every((layers) => layers !== undefined)) this.#check(schema, files.flat())
  }

  #read(schema: Schema, { file, bytes }: Input): Layer[] | undefined {
    try {
      return readLayers(file, schema, { ...this.#options, bytes })
    } catch (error) {
      this.#collect(error)
      return undefined
    }
  }

  #check(schema: Schema, layers: readonly Layer[]): void {
    try {
      checkLayers(schema, layers, { ...this.#options, env: this.#flags.env ? process.env : false })
    } catch (error) {
      this.hasMisfit = true
      this.#collect(error)
    }
  }

  #collect(error: unknown): void {
    if (!(error instanceof ConfigError)) throw error
    this.isTruncated ||= error.issues.length >= MAX_ISSUES
    for (const issue of error.issues) this.problems.push({ ...issue, severity: 'error' })
  }
}

async function readSchema(file: string, notation: Notation | undefined) {
  const definition = await readDefinition(file, notation)
  const schema = await schemaOf(definition, file, notation)
  return { schema, isLookalike: !notation && isJsonSchemaLookalike(definition.data) }
}

/** Returns the exit code. */
export async function runValidate(args: readonly string[], flags: ValidateFlags): Promise<number> {
  const dependent =
    (flags.notation && 'notation') || (flags.merge && 'merge') || (flags.allowTags && 'allow-tags')
  if (flags.schema === undefined && dependent) throw new CommandFailure(`--${dependent} needs --schema.`)
  const { schema, isLookalike } =
    flags.schema === undefined ? {} : await readSchema(flags.schema, flags.notation)
  const inputs = await findInputs(args, flags.schema, flags.maxBytes ?? DEFAULT_LIMITS.maxBytes)
  const checker = new Checker(flags)
  if (!schema) await checker.apiFiles(inputs)
  else if (flags.merge) checker.merged(schema, inputs)
  else checker.eachDocument(schema, inputs)

  REPORTERS[flags.format](checker.problems)
  const errors = checker.problems.filter(({ severity }) => severity === 'error')
  if (flags.format === 'text') console.error(summary(errors, inputs.length))
  if (checker.isTruncated) console.error(`Only the first ${MAX_ISSUES} faults of a document are shown.`)
  if (isLookalike && checker.hasMisfit) console.error(LOOKALIKE_NOTICE)
  if (errors.some(({ code }) => code === 'unreadable')) return EXIT.wrongCall
  return errors.length > 0 ? EXIT.wrongData : EXIT.done
}
