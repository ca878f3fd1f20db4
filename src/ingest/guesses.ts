import { quote } from '../schema/issues.ts'

type Kind = 'mark' | 'list' | 'order' | 'code'

/** A cell, what it was read as, and the setting that would read it in the other way. */
export interface Guess {
  readonly text: string
  readonly value?: string
  readonly setting?: string
}

const withTwoReadings = ({ text, value, setting }: Guess) =>
  `${quote(text)} became ${value}. If that is wrong, add ${setting}.`

const NOTICES: Record<Kind, (guess: Guess) => string> = {
  mark: (guess) => `has numbers with two readings. ${withTwoReadings(guess)}`,
  order: (guess) => `has dates with two readings. ${withTwoReadings(guess)}`,
  list: ({ text, value, setting }) =>
    `has cells that may be lists. ${quote(text)} became ${value}. If that is wrong, make the field a string. If it is right, ${setting} says so.`,
  code: ({ text }) =>
    `has cells that look like codes, such as ${quote(text)}. They are stored as numbers. To keep them as they are written, make the field a string.`,
}

/** The first cell of each column that was read by each kind of guess. */
export class Guesses {
  readonly #columns: Partial<Record<Kind, Guess>>[] = []

  add(column: number, kind: Kind, guess: Guess): void {
    this.#columns[column] ??= {}
    this.#columns[column][kind] ??= guess
  }

  /** `names` has the field of each column that is read, by the column's index. */
  notices(names: ReadonlyMap<number, string>): string[] {
    return [...names].flatMap(([column, name]) =>
      Object.entries(this.#columns[column] ?? {}).map(
        ([kind, guess]) => `${quote(name)} ${NOTICES[kind as Kind](guess)}`,
      ),
    )
  }
}
