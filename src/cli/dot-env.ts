import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { parseEnv } from 'node:util'
import { decodeText } from '../formats/text.ts'
import { CommandFailure } from './failure.ts'

/** That of the working directory, then that beside the API file. */
export const dotEnvFiles = (apiFile: string): string[] => [
  ...new Set([resolve('.env'), resolve(dirname(apiFile), '.env')]),
]

/** The variables of `dotEnvFiles`. The first file to name one decides. */
export function dotEnvOf(apiFile: string): Record<string, string | undefined> {
  let variables = {}
  for (const path of dotEnvFiles(apiFile)) {
    try {
      // A folder of this name is a Python environment.
      if (!existsSync(path) || !statSync(path).isFile()) continue
      variables = { ...parseEnv(decodeText(readFileSync(path))), ...variables }
    } catch (error) {
      throw new CommandFailure(`Cannot read ${path}: ${(error as Error).message}`)
    }
  }
  return variables
}

/** Adds the variables of `dotEnvFiles` to the environment. One that is set stays. */
export function loadDotEnv(apiFile = '.'): void {
  for (const [name, value] of Object.entries(dotEnvOf(apiFile))) process.env[name] ??= value
}
