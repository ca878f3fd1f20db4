import { createRequire } from 'node:module'
import { resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { createJiti } from 'jiti'
import { ConfigError, type ConfigIssue } from './issue.ts'

/** Aliases that let a module import Kairos even where only the command is installed. */
function ownEntryPoints(): Record<string, string> {
  const manifest = new URL('../../package.json', import.meta.url)
  const { name, exports } = createRequire(import.meta.url)(fileURLToPath(manifest)) as {
    name: string
    exports: Record<string, string>
  }
  const entries = Object.entries(exports)
  return Object.fromEntries(
    entries.map(([entry, path]) => [name + entry.slice(1), fileURLToPath(new URL(path, manifest))]),
  )
}

/** The line of `file` in an error's stack trace. Compiling a module keeps its lines, but not its columns. */
export function lineIn(file: string, error: unknown): number | undefined {
  const stack = error instanceof Error ? error.stack?.replaceAll(pathToFileURL(file).href, () => file) : ''
  return Number.parseInt(stack?.split(`${file}:`)[1] ?? '', 10) || undefined
}

function importHint(name: string): string {
  if (name.startsWith('.')) return 'The path is relative to the file that imports it.'
  if (/^kairos(?:-rest)?(?:\/|$)/.test(name))
    return `Kairos has ${Object.keys(ownEntryPoints())
      .filter((entry) => !entry.endsWith('.json'))
      .join(', ')}.`
  return 'Check its name, and install it with npm beside this file.'
}

function issueOf(file: string, error: unknown): ConfigIssue {
  const text = (error instanceof Error ? error.message : String(error)).replace(/\nRequire stack:.*/s, '')
  const issue = (cause: string) => ({
    path: [],
    code: 'unreadable',
    message: `The module cannot be loaded. ${cause.replace(/\s*\n\s*/g, ' ')}`,
  })
  // The place may be in a file that this one imports.
  const [, cause, place, line, column] = /^ParseError: (.*?)\s*\n (.*):(\d+):(\d+)$/s.exec(text) ?? []
  if (cause !== undefined)
    return { ...issue(cause), file: place, line: Number(line), column: Number(column) + 1 }
  const missing = /^Cannot find module '(.*?)'/.exec(text)?.[1]
  return { ...issue(text), file, line: lineIn(resolve(file), error), hint: missing && importHint(missing) }
}

/** The exports of a user's JavaScript or TypeScript module. Throws a `ConfigError` where it cannot be loaded. */
export async function importModule(file: string): Promise<Record<string, unknown>> {
  const jiti = createJiti(import.meta.url, { alias: ownEntryPoints(), interopDefault: false, fsCache: false })
  try {
    return Object(await jiti.import(resolve(file)))
  } catch (error) {
    throw new ConfigError([issueOf(file, error)])
  }
}
