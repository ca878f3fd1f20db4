// Installs the peers and runs the benchmarks that are named, or all. The report is Markdown, on standard output.
import { execSync, spawnSync } from 'node:child_process'
import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { machine } from './support/report.js'

const PARTS = {
  http: { title: 'HTTP on SQLite', needs: 'wrk' },
  postgres: { title: 'HTTP on PostgreSQL', needs: 'wrk' },
  scale: { title: 'A million rows', needs: 'wrk' },
  scopes: { title: 'One row under a scope', needs: 'wrk' },
  validation: { title: 'Validation' },
  files: { title: 'Checking files' },
  workflows: { title: 'Checking workflows against a JSON Schema' },
  import: { title: 'Importing', needs: 'sqlite3' },
}

const INSTALLED_LOCK = 'node_modules/.installed-lock.json'

function install() {
  if (existsSync(INSTALLED_LOCK) && readFileSync(INSTALLED_LOCK).equals(readFileSync('package-lock.json')))
    return
  execSync('npm ci --ignore-scripts --no-audit --no-fund --loglevel error', { stdio: ['ignore', 2, 2] })
  // Every peer then finds the project's own build of the driver, so all run the same SQLite and none is compiled.
  rmSync('node_modules/better-sqlite3', { recursive: true, force: true })
  copyFileSync('package-lock.json', INSTALLED_LOCK)
}

function runPart(name) {
  const { title, needs } = PARTS[name]
  console.log(`\n## ${title}\n`)
  if (needs && spawnSync(needs, ['--version']).error) {
    console.log(`Not measured. Install ${needs}.`)
    return false
  }
  return spawnSync(process.execPath, [`${name}.js`], { stdio: 'inherit' }).status === 0
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)
const unknown = names.find((name) => !Object.hasOwn(PARTS, name))
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from ${Object.keys(PARTS).join(', ')}.`)
  process.exit(2)
}

process.chdir(fileURLToPath(new URL('.', import.meta.url)))
install()
console.log(`${machine()}.`)
process.exitCode = names.map(runPart).every(Boolean) ? 0 : 1
