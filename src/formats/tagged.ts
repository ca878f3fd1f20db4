import { isMap } from './document.ts'

/** Stands in for a YAML value with an application's tag, such as `!Ref Size`. Only that application knows its type. */
export class Tagged {
  /** Where it is written, which keeps two of them from counting as duplicates. */
  readonly offset: number

  constructor(offset: number) {
    this.offset = offset
  }
}

/** Whether a value is tagged, or has a tagged value at any depth. */
export function holdsTagged(value: unknown): boolean {
  if (value instanceof Tagged) return true
  return (Array.isArray(value) || isMap(value)) && Object.values(value).some(holdsTagged)
}
