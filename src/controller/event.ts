/** Something that listeners are told of, in turn, until one of them stops it. */
export class Event {
  #stopped = false

  /** No later listener gets this event. */
  stopPropagation(): void {
    this.#stopped = true
  }

  isPropagationStopped(): boolean {
    return this.#stopped
  }
}

/** An event with named values that its listeners hand to one another. */
export class ParameterEvent extends Event {
  #parameters = new Map<string, unknown>()

  hasParameter(name: string): boolean {
    return this.#parameters.has(name)
  }

  getParameter(name: string): unknown {
    return this.#parameters.get(name)
  }

  setParameter(name: string, value: unknown): this {
    this.#parameters.set(name, value)
    return this
  }

  /** A copy of all parameters. */
  getParameters(): Record<string, unknown> {
    return Object.fromEntries([...this.#parameters.keys()].map((name) => [name, this.getParameter(name)]))
  }

  /** Replaces all parameters. */
  setParameters(parameters: Readonly<Record<string, unknown>>): this {
    this.#parameters = new Map(Object.entries(parameters))
    return this
  }
}
