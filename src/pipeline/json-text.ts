import { readJson } from '../formats/json/read.ts'

/** Data that stays as the database wrote it, unless a listener asks to see it. */
export class JsonText {
  readonly text: string

  constructor(text: string) {
    this.text = text
  }

  parse(): unknown {
    return readJson(this.text, { maxDepth: Number.POSITIVE_INFINITY })
  }
}
