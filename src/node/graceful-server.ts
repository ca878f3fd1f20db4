import { Server, type ServerOptions } from 'node:http'
import type { Socket } from 'node:net'

const SWEEP_MS = 50

/** A server that can stop without cutting a request short. */
export class GracefulServer extends Server {
  /** Node reads this. A client that ends its side once it has sent a request still gets the answer. */
  readonly httpAllowHalfOpen = true
  readonly #sockets = new Set<Socket>()
  #stopped: Promise<void> | undefined

  constructor(options: ServerOptions) {
    super(options)
    this.on('connection', (socket) => {
      this.#sockets.add(socket)
      socket.once('close', () => this.#sockets.delete(socket))
    })
  }

  get isStopping(): boolean {
    return this.#stopped !== undefined
  }

  /** Node takes a connection for idle while the end of its answer still waits to be sent. */
  override closeIdleConnections(): void {
    if (![...this.#sockets].some((socket) => socket.writableLength > 0)) super.closeIdleConnections()
  }

  /** Takes no new connection, and closes each open one once it is idle, or else at the deadline. */
  stop(deadlineMs: number): Promise<void> {
    this.#stopped ??= new Promise((resolve) => {
      const sweeper = setInterval(() => this.#sweep(), SWEEP_MS)
      const deadline = setTimeout(() => this.closeAllConnections(), deadlineMs)
      this.close(() => {
        clearInterval(sweeper)
        clearTimeout(deadline)
        resolve()
      })
    })
    return this.#stopped
  }

  #sweep(): void {
    this.closeIdleConnections()
    // A browser opens connections ahead of need, and Node takes those for busy.
    for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy()
  }
}
