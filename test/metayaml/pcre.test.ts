import { spawnSync } from 'node:child_process'
import fc from 'fast-check'
import { MetaYaml } from 'kairos-rest/metayaml'
import { SchemaError, validate } from 'kairos-rest/schema'
import { expect, test } from 'vitest'
import { needs } from '../support/needs.ts'
import { node, passing, schemaIssues } from './support.ts'

const pattern = (_pattern) => node('pattern', { _pattern })
const raw = String.raw

test.each([
  [raw`{^a{2}$}`, ['aa'], ['a{2}']],
  [raw` <^a<b>$> i`, ['A<B>'], ['ab']],
  [raw`/^[]a]+$/`, [']a'], ['b']],
  [raw`/^[^]a]$/`, ['b'], [']']],
  [raw`/^\x{20AC}\x41\101\o{101}\cA\e$/`, ['€AAA\x01\x1b'], ['€']],
  [raw`/^a{,2}}$/`, ['a{,2}}'], ['aa}']],
  [raw`/^b$/m`, ['a\nb\nc'], ['a\rb', 'b\r\n']],
  [raw`/^$/m`, ['', 'a\n\nb'], ['a\n']],
  [raw`/^a.b$/s`, ['a\nb'], ['ab']],
  [raw`/^a[ #]\ b$/x`, ['a  b', 'a# b'], ['ab']],
  [raw`/^a(?i)b(?-i:c)d$/`, ['aBcD'], ['Abcd', 'abCd']],
  [raw`/^[^a-c]\w$/i`, ['dk'], ['Bk', 'd\u212a']],
  [raw`/^\p{Lu}\p{Greek}\pN\p{^L}$/iu`, ['Aλ1-'], ['aλ1-', 'Aa1-']],
  [raw`/^\d[[:alpha:]]\s$/u`, ['٣é\u2003'], ['a1 ']],
  [raw`/^\s$/`, ['\v'], ['\xa0']],
  [raw`/\bété\b/u`, ['un été'], ['répété']],
  [raw`/^[^\S\n]+$/D`, [' \t'], ['\n', 'a']],
  [raw`/^a\Rb$/`, ['a\r\nb', 'a\nb'], ['a\n\nb']],
  [raw`/^a++a$|^(?>b+)(c)\1$/`, ['bbcc'], ['aaa', 'bcb']],
  [raw`/^(?>a+)a$/U`, ['aa'], ['aaa']],
  [raw`/^(?<x>a)(?'y'b)\k<x>\k{y}\g1\g{-1}$/`, ['ababab'], ['ababaa']],
  [raw`/^(\w)\1$/i`, ['aA'], ['ab']],
  [raw`/^\Qa.\E+[\Q]^\E](?#note)$/`, ['a..^'], ['ab^']],
  [raw`/a|b/A`, ['b'], ['cb']],
])('%s', (written, good, bad) => {
  expect(passing(pattern(written), [...good, ...bad])).toEqual(good)
})

test.each([
  ...[
    raw`/(?R)/`,
    raw`/(?<a>x)(?&a)/`,
    raw`/(a)?(?(1)b|c)/`,
    raw`/(?|(a)|(b))/`,
    raw`/a(*SKIP)b/`,
    raw`/a\Kb/`,
  ],
  ...[raw`/\X/`, raw`/(a)?\1/`, raw`/(a)|\1/`, raw`/a(?i)(b)\1/`],
])('%s is more than JavaScript can express', (written) => {
  expect(schemaIssues({ root: pattern(written) })[0].message).toMatch(/JavaScript cannot express/)
})

test.each([
  '',
  '/',
  '/a',
  '/[a/',
  '/a)/',
  '/*/',
  '/a**/',
  '/[z-a]/',
  '/a{2,1}/',
  '/\\y/',
  '/[[:word2:]]/',
  '/\\p{Nope}/',
  '/a/b/',
])('%j is no PCRE', (written) => expect(schemaIssues({ root: pattern(written) })).toHaveLength(1))

test('a huge pattern is refused', () => {
  for (const body of ['('.repeat(10_000), 'a'.repeat(1_000_000), '(a)++'.repeat(3000), '.'.repeat(19_000)]) {
    expect(schemaIssues({ root: pattern(`/${body}/`) })).toHaveLength(1)
  }
})

const PIECES =
  raw`a b B 1 - _ . ^ $ | ( ) ( ) (?: (?= (?! (?> (?i) (?-i) (?i: (?<n> [ ] [ ] [^ * + ? {2} {1,2} { }
  \d \D \w \W \s \S \h \b \B \A \z \1 \k<n> \Q \E \. \- \x41 [:alpha:] [:^digit:] [:upper:] \p{Lu} a-c #`.split(
    /\s+/,
  )
const bodies = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 7 }).map((parts) => parts.join(''))

function translated(written) {
  try {
    return new MetaYaml({ root: pattern(written) }).toSchema()
  } catch (error) {
    if (!(error instanceof SchemaError)) throw error
    expect(error.issues).toMatchObject([{ path: ['root', '_pattern'], hint: expect.any(String) }])
    return undefined
  }
}

test('arbitrary text gives a pattern or a clear error', () => {
  const odd = ['\\', '\ud83d', 'é', '\n', '\0', '(?<=', '(?', '\\c', '\\x{', '\\p{', '\\g', '\\N', '99999']
  const body = fc.oneof(fc.string({ unit: 'binary' }), fc.string(), bodies([...PIECES, ...odd]))
  const delimited = fc
    .tuple(body, fc.subarray([...'imsxuADU']))
    .map(([inner, flags]) => `/${inner}/${flags.join('')}`)
  const outcomes = fc
    .sample(fc.oneof(body, delimited, delimited), { seed: 3, numRuns: 2000 })
    .map((written) => {
      const schema = translated(written)
      return schema ? validate(schema, 'aB1 é').ok : 'refused'
    })
  expect(new Set(outcomes)).toEqual(new Set([true, false, 'refused']))
})

const grep = (body, lines) =>
  spawnSync('grep', ['-nP', '-e', body], {
    input: lines.join('\n'),
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C' },
  })

test.skipIf(!needs(grep('a', ['a']).status === 0, 'grep with PCRE'))(
  'PCRE itself matches the same lines',
  () => {
    const lines = [
      '',
      'a',
      'A',
      'b',
      'B',
      'aa',
      'ab',
      'aB',
      'ba',
      'a1',
      '1',
      '11',
      'a b',
      '-',
      '_',
      '.',
      ']',
      '{',
      'a#b',
    ]
    let compared = 0
    for (const body of fc.sample(bodies(PIECES), { seed: 5, numRuns: 500 })) {
      const schema = translated(`~${body}~`)
      if (!schema) continue
      const matched = lines.flatMap((line, index) =>
        validate(schema, line).ok ? [`${index + 1}:${line}\n`] : [],
      )
      expect(matched.join(''), body).toBe(grep(body, lines).stdout)
      compared++
    }
    expect(compared).toBeGreaterThan(100)
  },
)
