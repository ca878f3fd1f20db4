// What importing a million rows into SQLite costs, against the `.import` of the sqlite3 shell, which checks nothing.
import { spawnSync } from 'node:child_process'
import { appendFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { command, scratchFolder } from './support/paths.js'
import { limitRow, table } from './support/report.js'
import { interleave } from './support/timing.js'

const ROWS = 1_000_000
const ROUNDS = 3
const GOALS = { ratio: 5, megabytes: 200 }

const folder = scratchFolder()
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))'

const API_FILE = `database: sqlite:bench.db
resources:
  customers:
    fields:
      name: string(1..80)
      email: email
      balance: decimal(10,2)
      orders: int(0..)
      active: bool
      joined: date
      note: ?string
`

const customer = (id) => ({
  id,
  name: `Customer, number ${id}`,
  email: `customer${id}@example.com`,
  balance: `${id % 10_000}.${10 + (id % 90)}`,
  orders: id % 77,
  active: id % 2 === 0,
  joined: `20${10 + (id % 15)}-0${1 + (id % 9)}-${10 + (id % 18)}`,
  note: id % 5 === 0 ? 'Pays by invoice' : null,
})

const csvLine = (cells) => cells.map((cell) => (String(cell).includes(',') ? `"${cell}"` : cell)).join(',')

function writeRows(name, start, toLine) {
  writeFileSync(join(folder, name), start)
  for (let first = 1; first <= ROWS; first += 10_000) {
    const ids = Array.from({ length: Math.min(10_000, ROWS - first + 1) }, (_, index) => first + index)
    appendFileSync(join(folder, name), ids.map((id) => `${toLine(customer(id))}\n`).join(''))
  }
}

function run(file, ...args) {
  const { status, stdout, stderr, error } = spawnSync(file, args, { cwd: folder, encoding: 'utf8' })
  if (status !== 0) throw new Error(`${file} failed: ${error?.message ?? stderr}`)
  return stdout.trim()
}

const kairos = (...args) => run(process.execPath, '--import', REPORT_MEMORY, command, ...args)
let peakMegabytes = 0

function importFile(file) {
  const kilobytes = Number(kairos('import', 'customers', file).split('\n').at(-1))
  peakMegabytes = Math.max(peakMegabytes, (kilobytes * 1024) / 1e6)
}

const CONTENDERS = {
  shell: () => run('sqlite3', 'bench.db', '.import --csv --skip 1 rows.csv customers'),
  csv: () => importFile('rows.csv'),
  lines: () => importFile('rows.jsonl'),
}

/** Each fills the same empty table, which Kairos has made. */
function milliseconds(fill) {
  for (const suffix of ['', '-wal', '-shm']) rmSync(join(folder, `bench.db${suffix}`), { force: true })
  kairos('migrate')
  const began = performance.now()
  fill()
  const elapsed = performance.now() - began
  const stored = Number(run('sqlite3', 'bench.db', 'select count(*) from customers'))
  if (stored !== ROWS) throw new Error(`${stored} of ${ROWS} rows were stored.`)
  return elapsed
}

writeFileSync(join(folder, 'kairos.yaml'), API_FILE)
writeRows('rows.csv', `${csvLine(Object.keys(customer(1)))}\n`, (row) => csvLine(Object.values(row)))
writeRows('rows.jsonl', '', JSON.stringify)

const { shell, csv, lines } = await interleave(CONTENDERS, milliseconds, ROUNDS)
const rows = [limitRow('CSV', csv, shell, GOALS.ratio), limitRow('JSON Lines', lines, shell, GOALS.ratio)]
console.log(`${table(rows, ['`kairos import`', 'ms', '`sqlite3` shell on the CSV, ms'])}

A million rows of 8 fields; medians of ${ROUNDS} rounds.
No import took more than ${peakMegabytes.toFixed(0)} MB of memory; the goal is ${GOALS.megabytes} MB at most.`)
