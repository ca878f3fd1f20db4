import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { DatabaseSetupError } from '../../store-error.ts'
import { SqliteConnection } from './connection.ts'
import { loadDriver } from './driver.ts'
import { inspectSqliteUrl } from './url.ts'

/** The file that an `sqlite:` URL names. */
export class SqliteFile {
  readonly #path: string
  readonly #synchronous: string
  readonly #temporary: boolean

  constructor(url: string) {
    const { path, synchronous } = inspectSqliteUrl(url)
    // A real in-memory database allows one connection, so reads would see an uncommitted write or wait for it.
    this.#temporary = path === ':memory:'
    this.#path = this.#temporary ? join(mkdtempSync(join(tmpdir(), 'kairos-')), 'memory.db') : path
    this.#synchronous = this.#temporary ? 'off' : synchronous
  }

  get isMissing(): boolean {
    return !this.#temporary && !existsSync(this.#path)
  }

  /** With `create`, a missing or empty file becomes a database in WAL mode. Any other keeps its mode. */
  async connect({ create }: { create: boolean }): Promise<SqliteConnection> {
    const mayCreate = create || this.#temporary
    if (!create && this.isMissing) {
      throw new DatabaseSetupError(`There is no SQLite database at ${this.#path}. Check the path.`)
    }
    const Database = loadDriver()
    let connection: SqliteConnection | undefined
    try {
      if (mayCreate) mkdirSync(dirname(this.#path), { recursive: true })
      connection = new SqliteConnection(new Database(this.#path, { timeout: 0 }))
      const [pages] = await connection.records('pragma page_count', [])
      if (mayCreate && pages?.page_count === 0) await connection.records('pragma journal_mode = wal', [])
      await connection.run(`pragma synchronous = ${this.#synchronous}`, [])
      await connection.run('pragma foreign_keys = on', [])
      return connection
    } catch (cause) {
      connection?.close()
      throw new DatabaseSetupError(
        `Cannot open the SQLite database ${this.#path}: ${(cause as Error).message}. Check the path and its permissions.`,
        { cause },
      )
    }
  }

  /** Removes the file of `sqlite::memory:`. Open connections keep working, and leave nothing after a crash. */
  discard(): void {
    try {
      if (this.#temporary) rmSync(dirname(this.#path), { recursive: true, force: true })
    } catch {
      // Windows cannot remove an open file, so this is called again after closing.
    }
  }
}
