import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { afterAll } from 'vitest'

export const root = fileURLToPath(new URL('../..', import.meta.url))
export const builtCommand = join(root, 'dist/cli/main.js')

// Tests talk only to loopback, and reading a bundle of certificates triples the time that Node takes to start.
const inherited = { ...process.env, NODE_EXTRA_CA_CERTS: undefined }

const folders = []
const running = new Set()

afterAll(() => {
  for (const child of running) child.kill('SIGKILL')
  for (const path of folders) rmSync(path, { recursive: true, force: true })
})

/** A new folder with these files in it, removed after the test file. */
export function folder(files = {}) {
  const path = mkdtempSync(join(tmpdir(), 'kairos-'))
  folders.push(path)
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true })
    writeFileSync(join(path, name), content)
  }
  return path
}

/** Starts a program. `output` grows as it prints, and `ended` gives `{ code, stdout, stderr }`. */
export function start(file, args, { cwd, env, input } = {}) {
  const child = spawn(file, args, { cwd, env: { ...inherited, ...env } })
  const output = { stdout: '', stderr: '' }
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      output[stream] += text
    })
  }
  child.stdin.on('error', () => {}).end(input)
  running.add(child)
  const ended = once(child, 'close').then(([code]) => {
    running.delete(child)
    return { code, ...output }
  })
  return { child, output, ended }
}

/** Runs the built command to its end. */
export function kairos(args, options) {
  return start(process.execPath, [builtCommand, ...args], options).ended
}

/** Waits until a started program says where it listens. */
export async function listening({ child, output, ended }) {
  const url = await new Promise((resolve, reject) => {
    const look = () => {
      const found = /listening on (\S+)\n/.exec(output.stdout + output.stderr)
      if (found) resolve(found[1])
    }
    child.stdout.on('data', look)
    child.stderr.on('data', look)
    ended.then(({ code, stderr }) => reject(new Error(`The server ended with ${code}:\n${stderr}`)))
  })
  const stop = (signal = 'SIGTERM') => {
    child.kill(signal)
    return ended
  }
  return { url, child, output, ended, stop }
}

/** Runs the built `kairos serve` on a free port. */
export function serve(args, options) {
  return listening(start(process.execPath, [builtCommand, 'serve', ...args, '--port', '0'], options))
}
