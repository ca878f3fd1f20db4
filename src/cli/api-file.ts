import { existsSync, statSync } from 'node:fs'
import { dirname, join, parse, relative, resolve } from 'node:path'
import { ConfigError, type ConfigIssue, printable } from '../config/issue.ts'
import type { ModelOptions } from '../model/index.ts'
import type { Model } from '../model/model.ts'
import { loadModel } from '../rest/model.ts'
import { loadDotEnv } from './dot-env.ts'
import { CommandFailure } from './failure.ts'
import { DEFAULT_API_FILE } from './flags.ts'

const ENDINGS = ['.yaml', '.yml', '.json', '.toml']

/** The same name with another ending, or in a folder above. */
function fileNear(file: string): string | undefined {
  const { dir, name } = parse(file)
  const candidates = ENDINGS.map((ending) => join(dir, name + ending))
  for (let folder = resolve(); dir === '' && folder !== dirname(folder); folder = dirname(folder)) {
    candidates.push(relative('', join(dirname(folder), file)))
  }
  return candidates.find((path) => existsSync(path))
}

function whyMissing(file: string): string {
  // A URL may hold a password.
  if (file.includes('://')) return 'There is no such API file. Name a file, and not a URL.'
  const near = fileNear(file)
  const wayOn = near ? `Did you mean ${near}?` : 'Name the right one, or write one with "kairos init".'
  return `There is no API file ${file}. ${wayOn}`
}

/** Ends the command where `file` is missing or is a folder. */
export function requireApiFile(file: string): void {
  if (!existsSync(file)) throw new CommandFailure(printable(whyMissing(file)))
  if (!statSync(file).isDirectory()) return
  const inside = join(file, DEFAULT_API_FILE)
  const wayOn = existsSync(inside) ? `Did you mean ${inside}?` : 'Name an API file.'
  throw new CommandFailure(printable(`${file} is a folder. ${wayOn}`))
}

/** A table, or a `db.json`, which has no `resources`. */
function holdsRows(file: string, issues: readonly ConfigIssue[]): boolean {
  if (/\.(?:csv|tsv|jsonl|ndjson)$/i.test(file)) return true
  const lacksResources = issues.some(({ code, path }) => code === 'missing' && path.length === 1)
  return parse(file).base === 'db.json' && lacksResources
}

/** Only the command reads `.env`, so only it can name that way on. */
function withDotEnvHint(issue: ConfigIssue): ConfigIssue {
  return issue.code === 'unset_variable'
    ? { ...issue, hint: 'Set it in the environment, or in .env.' }
    : issue
}

/** The model of an API file, with the variables of `.env`, as every command reads it. */
export function readApiFile(file: string, options?: ModelOptions): Model {
  requireApiFile(file)
  loadDotEnv(file)
  try {
    return loadModel(file, options)
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error
    if (!holdsRows(file, error.issues)) throw new ConfigError(error.issues.map(withDotEnvHint))
    throw new CommandFailure(
      printable(`${file} is no API file. To make one from its rows, run "kairos init --from ${file}".`),
    )
  }
}
