import { DEFAULT_PORT } from '../../node/address.ts'
import { exitSoon } from '../../node/lifetime.ts'
import { Parent } from '../../node/workers/worker.ts'
import { asFailure } from '../as-failure.ts'
import { dotEnvOf } from '../dot-env.ts'
import { CommandFailure } from '../failure.ts'
import { parsePort, type ServeFlags } from './flags.ts'

function portFromEnvironment(file: string): number {
  const text = (process.env.PORT ?? dotEnvOf(file).PORT)?.trim()
  try {
    return text ? parsePort(text) : DEFAULT_PORT
  } catch (error) {
    throw new CommandFailure(`The variable PORT is ${JSON.stringify(text)}. ${(error as Error).message}`)
  }
}

export async function runServe(file: string, flags: ServeFlags): Promise<void> {
  const parent = Parent.find()
  try {
    const settings = { ...flags, port: parent?.port ?? flags.port ?? portFromEnvironment(file) }
    // A supervisor loads nothing of the API, and a lone server nothing of the supervisor.
    if (!parent && (flags.watch || flags.workers > 1))
      await (await import('./supervise.ts')).supervise(file, settings)
    else await (await import('./instance.ts')).serveInstance(file, settings, parent)
  } catch (error) {
    const failure = asFailure(error)
    if (!parent || !failure) throw error
    parent.send({ type: 'failed', message: failure.message, exitCode: failure.exitCode })
  } finally {
    exitSoon()
  }
}
