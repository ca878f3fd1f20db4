import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { decodeText } from '../formats/text.ts'
import { CommandFailure } from './failure.ts'

/**
 * A line that sets a variable. A value in quotes can span lines, and any other ends at a `#`. Node's `parseEnv`
 * is not used, because some of the supported versions misread comments and blank lines.
 */
const ASSIGNMENT =
  /^[ \t]*(?:export[ \t]+)?([^\s#=]+)[ \t]*=[ \t]*(?:"([^"]*)"|'([^']*)'|`([^`]*)`|([^#\n]*))/gm

function parseDotEnv(text: string): Record<string, string> {
  const assignments = text.replace(/\r\n?/g, '\n').matchAll(ASSIGNMENT)
  return Object.fromEntries(
    Array.from(assignments, ([, name, double, single, backquoted, bare = '']) => [
      name,
      double?.replaceAll('\\n', '\n') ?? single ?? backquoted ?? bare.trim(),
    ]),
  )
}

/** The `.env` in the working directory, then the one beside the API file. */
export const dotEnvFiles = (apiFile: string): string[] => [
  ...new Set([resolve('.env'), resolve(dirname(apiFile), '.env')]),
]

/** The variables of `dotEnvFiles`. The first file that sets a variable wins. */
export function dotEnvOf(apiFile: string): Record<string, string | undefined> {
  let variables = {}
  for (const path of dotEnvFiles(apiFile)) {
    try {
      // A folder of this name is a Python virtual environment.
      if (!existsSync(path) || !statSync(path).isFile()) continue
      variables = { ...parseDotEnv(decodeText(readFileSync(path))), ...variables }
    } catch (error) {
      throw new CommandFailure(`Cannot read ${path}: ${(error as Error).message}`)
    }
  }
  return variables
}

/** Adds the variables of `dotEnvFiles` to the environment. A variable that is already set keeps its value. */
export function loadDotEnv(apiFile = '.'): void {
  for (const [name, value] of Object.entries(dotEnvOf(apiFile))) process.env[name] ??= value
}
