import { existsSync } from 'node:fs'
import { ConfigError } from '../config/issue.ts'
import { loadModel, type ModelOptions } from '../model/index.ts'
import type { Model } from '../model/model.ts'
import { dotEnvOf } from './dot-env.ts'
import { CommandFailure } from './failure.ts'

/** Adds `.env` of the working directory, then that beside the API file. A variable that is set stays. */
export function loadDotEnv(apiFile = '.'): void {
  for (const [name, value] of Object.entries(dotEnvOf(apiFile))) process.env[name] ??= value
}

/** The model of an API file, as every command reads it. Its faults are a `CommandFailure`. */
export function readApiFile(file: string, options?: ModelOptions): Model {
  if (!existsSync(file)) {
    const name = file.includes('://') ? 'such API file' : `API file ${file}`
    throw new CommandFailure(`There is no ${name}. Name the right one, or write one with "kairos init".`)
  }
  loadDotEnv(file)
  try {
    return loadModel(file, options)
  } catch (error) {
    throw error instanceof ConfigError ? new CommandFailure(error.message) : error
  }
}
