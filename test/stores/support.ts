import { afterAll } from 'vitest'
import { silentLogger } from '../../src/controller/logger.ts'
import { openStore } from '../../src/migration/open-store.ts'
import { createModel } from '../../src/rest/model.ts'

const opened = []
afterAll(() => Promise.all(opened.splice(0).map((store) => store.close())))

/** A store, its resources by name, and short ways to use it that always give a promise. */
export async function open(database, definition, logger = silentLogger) {
  const model = createModel({ database, ...definition }, { env: false })
  const store = await openStore(model, logger)
  opened.push(store)
  const tables = Object.fromEntries(model.resources)
  const select = async (name, query = {}) => store.select(tables[name], { where: [], sort: [], ...query })
  return {
    store,
    tables,
    select,
    insert: (name, ...rows) => store.transaction((db) => db.insert(tables[name], rows)),
    update: (name, key, changes) => store.transaction((db) => db.update(tables[name], key, changes)),
    remove: (name, ...where) => store.transaction((db) => db.delete(tables[name], where)),
    /** One field of the rows that fit. */
    pluck: async (name, field, ...where) => (await select(name, { where })).map((row) => row[field]),
    /** Every row, a page at a time. */
    async walk(name, query) {
      const rows = []
      for (let page = await select(name, query); page.length > 0 && rows.length < 5000; ) {
        rows.push(...page)
        page = await select(name, { ...query, after: page.at(-1) })
      }
      return rows
    },
  }
}

export type Opened = Awaited<ReturnType<typeof open>>

export const is = (field, op, value) => ({ field, op, value })

/** `by('-price', 'title')` */
export const by = (...fields) =>
  fields.map((field) => ({ field: field.replace(/^-/, ''), direction: field[0] === '-' ? 'desc' : 'asc' }))

/** A promise, and the function that resolves it. */
export function gate() {
  let release = (_value?) => {}
  const passed = new Promise((resolve) => {
    release = resolve
  })
  return { passed, release }
}

/** Writes in a transaction that stays open until `finish`. */
export async function holdOpen(store, write) {
  const [written, ending] = [gate(), gate()]
  const done = store.transaction(async (db) => {
    await write(db)
    written.release()
    await ending.passed
  })
  await Promise.race([written.passed, done])
  return {
    done,
    finish() {
      ending.release()
      return done
    },
  }
}

export function recordingLogger() {
  const entries = []
  return { ...silentLogger, entries, debug: (context) => entries.push(context) }
}
