import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { dotEnvOf } from '../../src/cli/dot-env.ts'
import { folder } from '../support/command.ts'

function read(content) {
  const cwd = folder({ '.env': content })
  const spy = vi.spyOn(process, 'cwd').mockReturnValue(cwd)
  onTestFinished(() => spy.mockRestore())
  return dotEnvOf(join(cwd, 'kairos.yaml'))
}

test.each([
  ['a comment on the first line', '# DB=sqlite:live.db\nA=1\nB=2'],
  ['an indented comment', 'A=1\n  # DB=sqlite:live.db\nB=2\n#C=3'],
  ['a comment with a quote', 'A=1 # it\'s "one\n# DB="x\nB=2'],
  ['a line of blanks', 'A=1\n  \t\nB=2\n '],
  ['a line that sets nothing', 'A=1\nremember this\nB=2'],
  ['Windows line ends and a byte-order mark', '\ufeffA=1\r\n\r\nB="2"\r\n'],
  ['export and spaces', 'export A=1\n\tB = 2 '],
  ['a variable that is set twice', 'A=0\nB=2\nA=1'],
])('%s changes no variable', (_, content) => {
  expect(read(content)).toEqual({ A: '1', B: '2' })
})

test.each([
  ['', ''],
  [' # nothing', ''],
  ['postgres://host/db?a=b&c=d', 'postgres://host/db?a=b&c=d'],
  ['a b#c', 'a b'],
  ['" a # b " # c', ' a # b '],
  ['"a\\nb"', 'a\nb'],
  ["'a\\nb'", 'a\\nb'],
  ['`it\'s "so"`', 'it\'s "so"'],
  ['"a\n\n# b\nC=c"', 'a\n\n# b\nC=c'],
  ['"unclosed', '"unclosed'],
  ['{"a": 1}', '{"a": 1}'],
])('A=%j gives %j', (written, value) => {
  expect(read(`A=${written}\nB=2\n`)).toEqual({ A: value, B: '2' })
})
