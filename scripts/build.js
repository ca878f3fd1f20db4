// Builds dist/, unless it is already that of this source. `npm install`, `start`, `test` and `pack` all ask for it.
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

process.chdir(fileURLToPath(new URL('..', import.meta.url)))

const STAMP = 'dist/.built-from'
const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name))
const inputs = ['package.json', 'tsconfig.json', ...filesIn('src'), ...filesIn('scripts')].sort()
const hash = createHash('sha256')
for (const file of inputs) if (statSync(file).isFile()) hash.update(file).update(readFileSync(file))
const digest = hash.digest('hex')

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== digest) {
  rmSync('dist', { recursive: true, force: true })
  for (const script of ['node_modules/typescript/bin/tsc', 'scripts/finish-build.js']) {
    execFileSync(process.execPath, [script], { stdio: 'inherit' })
  }
  writeFileSync(STAMP, digest)
}
