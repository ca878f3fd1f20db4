import { expect, test } from 'vitest'
import { currentSurface, promisedSurface } from '../../scripts/surface.js'

const current = currentSurface()
const promised = promisedSurface()

test('nothing that was promised has gone or changed', () => {
  expect(promised.filter((line) => !current.includes(line))).toEqual([])
})

test('nothing is public by accident: `npm run surface` lists what is new', () => {
  expect(current.filter((line) => !promised.includes(line))).toEqual([])
})
