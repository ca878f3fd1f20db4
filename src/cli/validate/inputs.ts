import { existsSync, statSync } from 'node:fs'
import { isAbsolute, join, resolve, sep } from 'node:path'
import { printable } from '../../config/issue.ts'
import { formatOfName } from '../../formats/detect.ts'
import { CommandFailure } from '../failure.ts'
import { DEFAULT_API_FILE } from '../flags.ts'

/** A file to check. Standard input comes with its bytes. */
export interface Input {
  readonly file: string
  readonly bytes?: Uint8Array
}

const STDIN = '-'

/** Stops reading one chunk past the limit. The file reader then reports the limit. */
async function readStdin(maxBytes: number): Promise<Input> {
  const chunks: Buffer[] = []
  let total = 0
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk)
    total += chunk.length
    if (total > maxBytes) break
  }
  return { file: '<stdin>', bytes: Buffer.concat(chunks) }
}

async function filesIn(folder: string): Promise<string[]> {
  const { glob } = await import('tinyglobby')
  const found = await glob('**', { cwd: folder, dot: true, ignore: ['**/node_modules/**', '**/.*/*'] })
  return found
    .filter((file) => formatOfName(file) && !/(?:^|\/)\.[^/]*\//.test(file))
    .map((file) => join(folder, file))
}

/**
 * Expands a pattern, which Windows shells do not. A backslash separates folders there, and in any pattern
 * without a slash.
 */
async function filesMatching(written: string): Promise<string[]> {
  const { glob, isDynamicPattern } = await import('tinyglobby')
  const pattern = sep === '/' && written.includes('/') ? written : written.replaceAll('\\', '/')
  if (!isDynamicPattern(pattern))
    throw new CommandFailure(`There is no file or folder ${printable(written)}.`)
  const ignore = pattern.includes('node_modules') ? [] : ['**/node_modules/**']
  return glob(pattern, { ignore, absolute: isAbsolute(written), expandDirectories: false })
}

async function expand(argument: string, schemaFile: string | undefined): Promise<string[]> {
  const exists = existsSync(argument)
  if (exists && !statSync(argument).isDirectory()) return [argument]
  const found = await (exists ? filesIn(argument) : filesMatching(argument))
  const files = found.filter((file) => schemaFile === undefined || resolve(file) !== resolve(schemaFile))
  if (files.length > 0) return files.sort()
  const name = printable(argument)
  throw new CommandFailure(
    exists ? `There is no YAML, JSON, TOML or XML file to check in ${name}.` : `No file matches ${name}.`,
  )
}

/** The files that the arguments name, each once. An argument that matches no file is a usage error. */
export async function findInputs(
  args: readonly string[],
  schemaFile: string | undefined,
  maxBytes: number,
): Promise<Input[]> {
  if (args.length === 0) return [await defaultInput(schemaFile, maxBytes)]
  const inputs = new Map<string, Input>()
  for (const argument of new Set(args)) {
    if (argument === STDIN) inputs.set(STDIN, await readStdin(maxBytes))
    for (const file of argument === STDIN ? [] : await expand(argument, schemaFile)) {
      if (!inputs.has(resolve(file))) inputs.set(resolve(file), { file })
    }
  }
  return [...inputs.values()]
}

async function defaultInput(schemaFile: string | undefined, maxBytes: number): Promise<Input> {
  if (schemaFile === undefined) {
    const { requireApiFile } = await import('../api-file.ts')
    requireApiFile(DEFAULT_API_FILE)
    return { file: DEFAULT_API_FILE }
  }
  const piped = process.stdin.isTTY ? undefined : await readStdin(maxBytes)
  if (piped?.bytes?.length) return piped
  throw new CommandFailure(
    'There is nothing to check. Name files, folders or patterns, or - for standard input.',
  )
}
