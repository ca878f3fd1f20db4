import { Server, type ServerOptions } from 'node:http'
import type { Socket } from 'node:net'

const SWEEP_MS = 50

/** A server that can stop without cutting a request short. */
export class GracefulServer extends Server {
  /** Node reads this property. With it, a client that half-closes after its request still gets the response. */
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

  /** Node counts a connection as idle even while the end of its response is still buffered. */
  override closeIdleConnections(): void {
    if (![...this.#sockets].some((socket) => socket.writableLength > 0)) super.closeIdleConnections()
  }

  /** Stops accepting connections, and closes each open one once it is idle, or at the deadline. */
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
    // Browsers preconnect, and Node counts a connection that has sent nothing as busy.
    for (const socket of this.#sockets) if (socket.bytesRead === 0) socket.destroy()
  }
}
