/** The exit codes of every command. */
export const EXIT = { done: 0, wrongData: 1, wrongCall: 2 } as const

/** An expected failure: one message with the way on, and no stack trace. */
export class CommandFailure extends Error {
  override readonly name = 'CommandFailure'
  readonly exitCode: number

  constructor(message: string, exitCode: number = EXIT.wrongCall) {
    super(message)
    this.exitCode = exitCode
  }
}
