import { once } from 'node:events'
import { type AddressInfo, createServer, isIPv4, isIPv6, type Server } from 'node:net'

export const DEFAULT_HOST = '127.0.0.1'
export const DEFAULT_PORT = 3000

/** The server cannot listen where it was told to. The message says how to fix it. */
export class ListenError extends Error {
  override readonly name = 'ListenError'
}

const withoutBrackets = (host: string) => host.replace(/^\[(.*)\]$/, '$1')

export function isLoopback(given: string): boolean {
  const host = withoutBrackets(given)
  if (isIPv6(host)) return /^[0:]+:0*1$/.test(host)
  return isIPv4(host) ? host.startsWith('127.') : host.toLowerCase() === 'localhost'
}

function explain({ code, message }: NodeJS.ErrnoException, port: number, host: string): string {
  if (code === 'EADDRINUSE')
    return `Port ${port} is already in use on ${host}. Stop what uses it, or choose another port.`
  if (code === 'EACCES') return `This user may not listen on port ${port}. Choose a port from 1024 up.`
  if (['EADDRNOTAVAIL', 'ENOTFOUND', 'EAI_AGAIN'].includes(code ?? '')) {
    return `The host ${JSON.stringify(host)} is no address of this machine. Use 127.0.0.1, or 0.0.0.0 for all of them.`
  }
  return `Cannot listen on port ${port} of ${host}: ${message}`
}

export async function bind(server: Server, port: number, host: string): Promise<AddressInfo> {
  try {
    await once(server.listen(port, withoutBrackets(host)), 'listening')
  } catch (cause) {
    throw new ListenError(explain(cause as Error, port, host), { cause })
  }
  return server.address() as AddressInfo
}

/** Checks that a port is free. For port 0, it picks a free one. */
export async function freePort(port: number, host: string): Promise<number> {
  const probe = createServer((socket) => socket.destroy())
  const address = await bind(probe, port, host)
  await once(probe.close(), 'close')
  return address.port
}

export const urlOf = ({ address, port }: AddressInfo): string =>
  `http://${isIPv6(address) ? `[${address}]` : address}:${port}`
