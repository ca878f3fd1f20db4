import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { kairos, root } from '../support/command.ts'

const flagsIn = (text, pattern) =>
  [...new Set(text.match(pattern))].filter((flag) => flag !== '--help').sort()

test('the reference has every command, each with the flags that its help lists', async () => {
  const sections = readFileSync(join(root, 'docs/command-line.md'), 'utf8')
    .split(/^## kairos /m)
    .slice(1)
  const commands = (await kairos(['--help'])).stdout.match(/(?<=^ {2})(?!help)[a-z]+/gm)
  expect(sections.map((section) => /^\w+/.exec(section)[0]).sort()).toEqual(commands.toSorted())
  for (const command of commands) {
    const { stdout } = await kairos([command, '--help'])
    const section = sections.find((text) => text.startsWith(command))
    expect(flagsIn(section, /(?<=^\|[^|]*`)--[\w-]+/gm), command).toEqual(
      flagsIn(stdout, /(?<=^ {2}(?:-\w, )?)--[\w-]+/gm),
    )
  }
})
