import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { scratchFolder } from '../support/paths.js'
import { interleave } from '../support/timing.js'

const ROUNDS = 9
const CONNECTIONS = 32
const SECONDS = 1
const WARM_UP_SECONDS = 3

export const method = `wrk with ${CONNECTIONS} connections; medians of ${ROUNDS} rounds of ${SECONDS} s`

const script = join(scratchFolder(), 'post.lua')

function postArguments(body) {
  const lines = ['wrk.method = "POST"', 'wrk.headers["content-type"] = "application/json"']
  writeFileSync(script, [...lines, `wrk.body = [[${JSON.stringify(body)}]]`].join('\n'))
  return ['--script', script]
}

async function requestsPerSecond({ url, body, connections = CONNECTIONS }, seconds) {
  const options = ['-t1', `-c${connections}`, `-d${seconds}s`, '--timeout', '10s']
  const { stdout } = await promisify(execFile)('wrk', [...options, ...(body ? postArguments(body) : []), url])
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Some requests to ${url} failed:\n${stdout}`)
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1])
}

/** The requests a second of each target, a `url` and perhaps a `body`. `afterEach` sees one just after its load. */
export async function race(targets, afterEach = () => {}) {
  for (const target of Object.values(targets)) await requestsPerSecond(target, WARM_UP_SECONDS)
  const measure = async (target) => {
    const rate = await requestsPerSecond(target, SECONDS)
    afterEach(target)
    return rate
  }
  return interleave(targets, measure, ROUNDS)
}
