import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { command } from '../support/paths.js'

const peer = (name) => [fileURLToPath(new URL(`peers/${name}.js`, import.meta.url))]

/** What Node runs for each server. Each prints where it listens, and logs no request. */
export const PROGRAMS = {
  Kairos: [command, 'serve', '--port', '0', '--log-level', 'warn'],
  Fastify: peer('fastify'),
  'Fastify with pg': peer('fastify-pg'),
  Platformatic: peer('platformatic'),
  Feathers: peer('feathers'),
  'json-server': peer('json-server'),
}

const running = new Set()
process.once('exit', () => {
  for (const child of running) child.kill('SIGKILL')
})

/** Starts a server on a free port of 127.0.0.1, on the data in `folder`. */
export async function startServer(name, folder, env = {}) {
  const child = spawn(process.execPath, PROGRAMS[name], {
    cwd: folder,
    env: { ...process.env, NODE_ENV: 'production', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  running.add(child)
  const ended = once(child, 'exit').then(() => running.delete(child))
  const failed = ended.then(() => Promise.reject(new Error(`${name} ended before it listened.`)))
  const [line] = await Promise.race([once(child.stdout, 'data'), failed])
  return {
    name,
    url: /http:\/\/127\.0\.0\.1:\d+/.exec(line)[0],
    megabytes: () => (Number(execFileSync('ps', ['-o', 'rss=', '-p', `${child.pid}`])) * 1024) / 1e6,
    stop() {
      child.kill()
      return ended
    },
  }
}
