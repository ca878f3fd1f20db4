import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { build } from 'esbuild'
import { beforeAll, expect, test } from 'vitest'
import { folder, listening, root, start } from '../support/command.ts'

const project = folder({ 'package.json': '{ "private": true, "type": "module" }' })
const installed = (...path) => join(project, 'node_modules', ...path)
const inCheckout = (...path) => join(root, 'node_modules', ...path)
const manifestOf = (path) => JSON.parse(readFileSync(join(path, 'package.json'), 'utf8'))
const entryPoints = Object.keys(manifestOf(root).exports)
  .filter((entry) => !entry.endsWith('.json'))
  .map((entry) => `kairos-rest${entry.slice(1)}`)

async function run(file, args, cwd = project) {
  // npm alone leaves the machine, and needs the whole environment for that.
  const env = file === 'npm' ? process.env : undefined
  const { code, stdout, stderr } = await start(file, args, { cwd, env }).ended
  expect(code, stdout + stderr).toBe(0)
  return stdout
}

/** Compiling the SQLite driver takes minutes, so that of the checkout serves where it is the same version. */
async function buildDriver() {
  const binary = join('better-sqlite3', 'build/Release/better_sqlite3.node')
  const isSame =
    manifestOf(installed('better-sqlite3')).version === manifestOf(inCheckout('better-sqlite3')).version
  if (isSame && existsSync(inCheckout(binary))) cpSync(inCheckout(binary), installed(binary))
  else await run('npm', ['rebuild', 'better-sqlite3'])
}

let tarball = ''
let packed = []

beforeAll(async () => {
  const [report] = JSON.parse(
    await run('npm', ['pack', '--json', '--ignore-scripts', '--pack-destination', project], root),
  )
  tarball = join(project, report.filename)
  packed = report.files.map(({ path }) => path)
  await run('npm', ['install', '--ignore-scripts', '--prefer-offline', '--no-audit', '--no-fund', tarball])
  await buildDriver()
}, 400_000)

test('the package holds the build and nothing else, and has no install script', () => {
  expect(packed.filter((path) => !path.startsWith('dist/')).sort()).toEqual([
    'LICENSE',
    'README.md',
    'package.json',
  ])
  expect(
    Object.keys(manifestOf(installed('kairos-rest')).scripts).filter((name) => /install$/.test(name)),
  ).toEqual([])
})

test('the installed command starts a file, validates it and serves it', async () => {
  const kairos = installed('.bin/kairos')
  await run(kairos, ['init'])
  await run(kairos, ['validate', 'kairos.yaml'])
  const server = await listening(start(kairos, ['serve', '--port', '0'], { cwd: project }))
  const headers = { 'content-type': 'application/yaml' }
  const created = await fetch(`${server.url}/authors`, {
    method: 'POST',
    headers,
    body: 'name: Mary Shelley',
  })
  expect(await created.json()).toEqual({ id: 1, name: 'Mary Shelley', born: null })
  for (const path of ['/_docs', '/openapi.json', '/_metrics'])
    expect((await fetch(server.url + path)).status).toBe(200)
  expect((await server.stop()).code).toBe(0)
})

test('a strict program compiles against every entry point, and runs', async () => {
  const program = `
    ${entryPoints.map((entry, index) => `import * as entry${index} from '${entry}'`).join('\n')}
    import { createApi } from 'kairos-rest'
    import { type Infer, int, parse, struct } from 'kairos-rest/schema'

    const point = struct({ x: int() })
    const origin: Infer<typeof point> = parse(point, { x: 0 })
    const api = await createApi({ resources: { points: { fields: point } } })
    // @ts-expect-error A point has no y.
    api.resource('points').on('process_post', ({ input }) => input.y)
    await api.close()
    const entries: object[] = [${entryPoints.map((_, index) => `entry${index}`)}]
    console.log(origin.x, entries.filter((entry) => Object.keys(entry).length > 0).length)`
  writeFileSync(join(project, 'program.ts'), program)
  mkdirSync(installed('@types'), { recursive: true })
  if (!existsSync(installed('@types/node'))) symlinkSync(inCheckout('@types/node'), installed('@types/node'))
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node']
  await run(process.execPath, [inCheckout('typescript/bin/tsc'), ...flags, 'program.ts'])
  expect(await run(process.execPath, ['program.js'])).toBe(`0 ${entryPoints.length}\n`)
})

test('publint and arethetypeswrong find nothing', async () => {
  await run(inCheckout('.bin/publint'), ['run', '--strict', tarball])
  await run(inCheckout('.bin/attw'), [tarball, '--profile', 'esm-only', '--no-definitely-typed'])
})

test('kairos-rest/schema bundles for a browser, and runs with no part of Node', async () => {
  const contents = `
    import { compile, string, struct } from 'kairos-rest/schema'
    globalThis.codes = compile(struct({ name: string() }))({ nmae: 'x' }).issues.map((issue) => issue.code).sort().join()`
  const bundle = await build({
    stdin: { contents, resolveDir: project },
    bundle: true,
    platform: 'browser',
    write: false,
  })
  const page = {}
  runInNewContext(bundle.outputFiles[0].text, page)
  expect(page.codes).toBe('missing,unknown_key')
})
