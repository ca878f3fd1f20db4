import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

/** Gives `found`. Where that is missing, CI fails, and any other run says why it skips. */
export function needs(found, what) {
  if (found) return found
  if (process.env.KAIROS_TEST_ALL) throw new Error(`These tests need ${what}.`)
  console.warn(`Skipping the tests that need ${what}.`)
  return undefined
}

/** The path of a file of the public test data, or undefined. */
export function corpus(file) {
  const path = process.env.KAIROS_CORPUS && join(process.env.KAIROS_CORPUS, file)
  return needs(path && existsSync(path) && path, `${file} under KAIROS_CORPUS`)
}

/** The path of a program on the PATH, or undefined. */
export function program(name) {
  const places = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name))
  return needs(places.find(existsSync), `the program ${name}`)
}
