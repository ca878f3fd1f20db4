// What importing a million rows into SQLite costs, against the `.import` of the sqlite3 shell, which checks nothing.
// Run `npm run build`, then `node bench/import.js [rows] [rounds]`. Exits with 1 if CSV misses a goal.
import { spawnSync } from 'node:child_process'
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

const ROWS = Number(process.argv[2] ?? 1_000_000)
const ROUNDS = Number(process.argv[3] ?? 3)
const GOALS = { ratio: 5, megabytes: 200 }

const command = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url))
const folder = mkdtempSync(join(tmpdir(), 'kairos-bench-'))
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
const peakMegabytes = (output) => (Number(output.split('\n').at(-1)) * 1024) / 1e6

const CONTENDERS = {
  'sqlite3 shell, CSV': () => void run('sqlite3', 'bench.db', '.import --csv --skip 1 rows.csv customers'),
  'Kairos, CSV': () => peakMegabytes(kairos('import', 'customers', 'rows.csv')),
  'Kairos, JSON Lines': () => peakMegabytes(kairos('import', 'customers', 'rows.jsonl')),
}

/** Each fills the same empty table, which Kairos has made. */
function measure(fill) {
  for (const suffix of ['', '-wal', '-shm']) rmSync(join(folder, `bench.db${suffix}`), { force: true })
  kairos('migrate')
  const began = performance.now()
  const megabytes = fill()
  const seconds = (performance.now() - began) / 1000
  const stored = Number(run('sqlite3', 'bench.db', 'select count(*) from customers'))
  if (stored !== ROWS) throw new Error(`${stored} of ${ROWS} rows were stored.`)
  return { seconds, megabytes }
}

try {
  writeFileSync(join(folder, 'kairos.yaml'), API_FILE)
  writeRows('rows.csv', `${csvLine(Object.keys(customer(1)))}\n`, (row) => csvLine(Object.values(row)))
  writeRows('rows.jsonl', '', JSON.stringify)

  const rounds = Array.from({ length: ROUNDS }, () => Object.values(CONTENDERS).map(measure))
  const results = Object.keys(CONTENDERS).map((name, index) => ({
    name,
    seconds: Math.min(...rounds.map((round) => round[index].seconds)),
    megabytes: Math.max(...rounds.map((round) => round[index].megabytes)),
  }))
  const [shell, csv] = results

  const machine = `Node ${process.versions.node}, ${cpus().length} × ${cpus()[0].model}`
  console.log(`${ROWS.toLocaleString('en-US')} rows of 8 fields, best of ${ROUNDS}. ${machine}.\n`)
  console.log('| Import | Seconds | Against the shell | Peak memory |\n|---|---:|---:|---:|')
  for (const { name, seconds, megabytes } of results) {
    const memory = megabytes ? `${megabytes.toFixed(0)} MB` : ''
    console.log(`| ${name} | ${seconds.toFixed(2)} | ${(seconds / shell.seconds).toFixed(1)}× | ${memory} |`)
  }
  console.log(`\nThe goals for a million rows of CSV are ${GOALS.ratio}× and ${GOALS.megabytes} MB.`)
  if (csv.seconds / shell.seconds > GOALS.ratio || csv.megabytes > GOALS.megabytes) process.exitCode = 1
} finally {
  rmSync(folder, { recursive: true, force: true })
}
