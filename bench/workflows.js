// What checking 100 GitHub workflows against their JSON Schema costs, against a plain js-yaml and Ajv script.
import { spawnSync } from 'node:child_process'
import { copyFileSync, existsSync, readdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { command, scratchFolder } from './support/paths.js'
import { limitRow, table } from './support/report.js'
import { interleave } from './support/timing.js'

const FILES = 100
/** Half-second processes vary by a third from run to run, and this goal is a narrow one. */
const ROUNDS = 21

const source = resolve(process.env.KAIROS_CORPUS ?? '', 'schemastore/github-workflow')
if (!existsSync(source)) {
  console.log('Not measured. Set KAIROS_CORPUS to the full path of a folder with schemastore/.')
  process.exit(1)
}

const folder = scratchFolder()
const schema = join(source, 'schema.json')

/** Copies workflows of one kind, and starts again at the first where there are too few. */
function workflows(kind, count) {
  const names = readdirSync(join(source, kind))
  return Array.from({ length: count }, (_, index) => {
    const name = `${kind}-${index}.yaml`
    copyFileSync(join(source, kind, names[index % names.length]), join(folder, name))
    return name
  })
}

const pathOf = (name) => JSON.stringify(createRequire(new URL('..', import.meta.url)).resolve(name))
writeFileSync(
  join(folder, 'peer.cjs'),
  `const { readFileSync } = require('node:fs')
  const { load } = require(${pathOf('js-yaml')})
  const Ajv = require(${pathOf('ajv')})
  const [schema, ...files] = process.argv.slice(2)
  const validate = new Ajv({ strict: false }).compile(JSON.parse(readFileSync(schema, 'utf8')))
  for (const file of files) if (!validate(load(readFileSync(file, 'utf8')))) process.exitCode = 1`,
)

async function compare(label, files, exitCode) {
  const commands = { measured: [command, 'validate', '--schema', schema], base: ['peer.cjs', schema] }
  const milliseconds = (args) => {
    const start = performance.now()
    const { status, stderr } = spawnSync(process.execPath, [...args, ...files], { cwd: folder })
    if (status !== exitCode) throw new Error(`${args.join(' ')} ended with ${status}:\n${stderr}`)
    return performance.now() - start
  }
  const { measured, base } = await interleave(commands, milliseconds, ROUNDS)
  return limitRow(`${label}, against js-yaml and Ajv`, measured, base, 1.3)
}

const rows = [
  await compare(`${FILES} valid workflows`, workflows('valid', FILES), 0),
  await compare(
    `${FILES} workflows, 20 of them wrong`,
    [...workflows('valid', FILES - 20), ...workflows('invalid', 20)],
    1,
  ),
]
console.log(
  `${table(rows, ['`kairos validate`', 'ms', 'Against, ms'])}\n\nWhole processes; medians of ${ROUNDS} rounds.`,
)
