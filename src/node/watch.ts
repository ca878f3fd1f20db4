import { readFileSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'

const POLL_MS = 150
const SCRIPT = /\.[cm]?[jt]sx?$/
const RELATIVE_IMPORT = /\b(?:from|import|require)\s*(?:\(\s*)?['"`](\.\.?(?:\/[^'"`\n]*)?)['"`]/g
const EXTENSIONS = ['', '.js', '.ts', '.mjs', '.mts', '.cjs', '.cts', '.json', '/index.js', '/index.ts']

/** A fingerprint that changes with the file, and is empty if the file does not exist. */
function fingerprintOf(file: string): string {
  try {
    const stats = statSync(file, { throwIfNoEntry: false })
    return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : ''
  } catch {
    return ''
  }
}

/** Every path that a file's imports could resolve to. It scans the text, so it works for a module that fails to load. */
function importsOf(file: string): string[] {
  try {
    const text = SCRIPT.test(file) ? readFileSync(file, 'utf8') : ''
    return [...text.matchAll(RELATIVE_IMPORT)].flatMap(([, specifier = '']) => {
      const path = resolve(dirname(file), specifier)
      return [...EXTENSIONS.map((extension) => path + extension), path.replace(/js$/, 'ts')]
    })
  } catch {
    return []
  }
}

/** Watches files and what they import. It polls, which also sees an editor's rename and a container's mount. */
export class Watcher {
  readonly #fingerprints = new Map<string, string>()
  #isStopped = false

  add(file: string): void {
    if (this.#fingerprints.has(file)) return
    this.#fingerprints.set(file, fingerprintOf(file))
    for (const imported of importsOf(file)) this.add(imported)
  }

  /** Calls `onChange` after a change, debounced by one poll, and never concurrently. */
  async run(onChange: () => Promise<void>): Promise<void> {
    let isPending = false
    while (!this.#isStopped) {
      const hasChanged = this.#poll()
      if (isPending && !hasChanged) await onChange()
      isPending = hasChanged
      await new Promise((wake) => setTimeout(wake, POLL_MS).unref())
    }
  }

  stop(): void {
    this.#isStopped = true
  }

  #poll(): boolean {
    const changed = [...this.#fingerprints].filter(
      ([file, fingerprint]) => fingerprintOf(file) !== fingerprint,
    )
    for (const [file] of changed) {
      this.#fingerprints.delete(file)
      this.add(file)
    }
    return changed.length > 0
  }
}
