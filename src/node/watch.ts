import { readFileSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'

const POLL_MS = 150
const SCRIPT = /\.[cm]?[jt]sx?$/
const RELATIVE_IMPORT = /\b(?:from|import|require)\s*(?:\(\s*)?['"`](\.\.?(?:\/[^'"`\n]*)?)['"`]/g
const ENDINGS = ['', '.js', '.ts', '.mjs', '.mts', '.cjs', '.cts', '.json', '/index.js', '/index.ts']

/** Empty where there is no such file. */
function stampOf(file: string): string {
  try {
    const stats = statSync(file, { throwIfNoEntry: false })
    return stats?.isFile() ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : ''
  } catch {
    return ''
  }
}

/** Each file that an import may mean. Read from the text, so that it works for a module that fails to load. */
function importsOf(file: string): string[] {
  try {
    const text = SCRIPT.test(file) ? readFileSync(file, 'utf8') : ''
    return [...text.matchAll(RELATIVE_IMPORT)].flatMap(([, specifier = '']) => {
      const path = resolve(dirname(file), specifier)
      return [...ENDINGS.map((ending) => path + ending), path.replace(/js$/, 'ts')]
    })
  } catch {
    return []
  }
}

/** Watches files and what they import. It polls, which also sees an editor's rename and a container's mount. */
export class Watcher {
  readonly #stamps = new Map<string, string>()
  #isStopped = false

  add(file: string): void {
    if (this.#stamps.has(file)) return
    this.#stamps.set(file, stampOf(file))
    for (const imported of importsOf(file)) this.add(imported)
  }

  /** Calls `onChange` once the files have changed and come to rest, and never twice at a time. */
  async run(onChange: () => Promise<void>): Promise<void> {
    let isPending = false
    while (!this.#isStopped) {
      const hasChanged = this.#look()
      if (isPending && !hasChanged) await onChange()
      isPending = hasChanged
      await new Promise((wake) => setTimeout(wake, POLL_MS).unref())
    }
  }

  stop(): void {
    this.#isStopped = true
  }

  #look(): boolean {
    const changed = [...this.#stamps].filter(([file, stamp]) => stampOf(file) !== stamp)
    for (const [file] of changed) {
      this.#stamps.delete(file)
      this.add(file)
    }
    return changed.length > 0
  }
}
