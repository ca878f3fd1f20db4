// What checking a file costs: against a file a tenth of its size, and against a plain js-yaml and Ajv script.
import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { toJsonSchema } from '../dist/exporters/index.js'
import { shorthand } from '../dist/notations/shorthand/index.js'
import { command, scratchFolder } from './support/paths.js'
import { limitRow, table } from './support/report.js'
import { interleave } from './support/timing.js'

const ROUNDS = 3
/** Half-second processes vary by a third from run to run, and this goal is a narrow one. */
const PEER_ROUNDS = 21
const MEGABYTE = 1_000_000
const folder = scratchFolder()

const definition = {
  'services[]': {
    name: 'string(1..40)',
    port: 'int(1..65535)',
    secure: 'bool',
    tags: 'stream<string>',
    limits: { cpu: 'float(0..)' },
  },
}

const FORMATS = {
  yaml: {
    item: (n, port) =>
      `  - name: service-${n}\n    port: ${port}\n    secure: true\n    tags: [web, internal]\n    limits:\n      cpu: 0.5\n`,
    file: (items) => `services:\n${items.join('')}`,
  },
  json: {
    item: (n, port) =>
      `{ "name": "service-${n}", "port": ${port}, "secure": true, "tags": ["web", "internal"], "limits": { "cpu": 0.5 } }`,
    file: (items) => `{ "services": [\n${items.join(',\n')}\n] }`,
  },
  toml: {
    item: (n, port) =>
      `[[services]]\nname = "service-${n}"\nport = ${port}\nsecure = true\ntags = ["web", "internal"]\nlimits.cpu = 0.5\n`,
    file: (items) => items.join(''),
  },
  xml: {
    item: (n, port) =>
      `<services name="service-${n}" port="${port}" secure="true"><tags>web</tags><tags>internal</tags><limits cpu="0.5"/></services>\n`,
    file: (items) => `<config>\n${items.join('')}</config>`,
  },
}

function write(name, text) {
  writeFileSync(join(folder, name), text)
  return name
}

/** A wrong file has its faults in the last 50 items, so that all of it must be read to place them. */
function sample(format, megabytes, valid) {
  const { item, file } = FORMATS[format]
  const length = Math.round((megabytes * MEGABYTE) / item(1000, 8080).length)
  const items = Array.from({ length }, (_, n) => item(n, valid || n < length - 50 ? 8080 : 0))
  return write(`${megabytes}-${valid}.${format}`, file(items))
}

function milliseconds(args, valid) {
  const start = performance.now()
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder })
  if (status !== (valid ? 0 : 1)) throw new Error(`${args.join(' ')} ended with ${status}:\n${stderr}`)
  return performance.now() - start
}

async function compare(label, limit, commands, valid, rounds = ROUNDS) {
  const { measured, base } = await interleave(commands, (args) => milliseconds(args, valid), rounds)
  return limitRow(label, measured, base, limit)
}

const pathOf = (name) => JSON.stringify(createRequire(import.meta.url).resolve(name))
const peer = write(
  'peer.cjs',
  `const data = require(${pathOf('js-yaml')}).load(require('node:fs').readFileSync(process.argv[2], 'utf8'))
  const Ajv = require(${pathOf('ajv/dist/2020.js')})
  const schema = ${JSON.stringify(toJsonSchema(shorthand(definition, { unknownKeys: 'reject' })))}
  process.exitCode = new Ajv({ allErrors: true, strict: false }).validate(schema, data) ? 0 : 1`,
)
const schema = write('schema.json', JSON.stringify(definition))
const kairos = (file) => [command, 'validate', '--schema', schema, file]

const rows = []
for (const valid of [true, false]) {
  const verdict = valid ? 'valid' : 'wrong'
  const file = sample('yaml', 1, valid)
  const commands = { measured: kairos(file), base: [peer, file] }
  rows.push(
    await compare(`1 MB of ${verdict} YAML, against js-yaml and Ajv`, 1.5, commands, valid, PEER_ROUNDS),
  )
  for (const format of Object.keys(FORMATS)) {
    const [measured, base] = [10, 1].map((megabytes) => kairos(sample(format, megabytes, valid)))
    rows.push(
      await compare(
        `10 MB of ${verdict} ${format.toUpperCase()}, against 1 MB`,
        12,
        { measured, base },
        valid,
      ),
    )
  }
}
console.log(
  `${table(rows, ['`kairos validate`', 'ms', 'Against, ms'])}\n\nWhole processes; medians of ${PEER_ROUNDS} rounds against js-yaml and Ajv, and of ${ROUNDS} otherwise.`,
)
