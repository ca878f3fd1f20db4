// Runs each page of the manual, as run-page.ts describes, and follows its links.
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { root } from '../support/command.ts'
import { fencesOf, isRun, runFences } from './run-page.ts'

const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
)

test.each(pages.filter((page) => fencesOf(page).some(isRun)))('%s does what it says', (page) =>
  runFences(fencesOf(page)),
)

test.each(pages)('the links of %s lead somewhere', (page) => {
  const prose = readFileSync(join(root, page), 'utf8').replace(/^```[\s\S]*?^```|`[^`\n]*`/gm, '')
  const broken = [...prose.matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(root, dirname(page), path) : join(root, page)
    if (!existsSync(target)) return true
    const slug = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w\s-]/g, '')
        .trim()
        .replaceAll(' ', '-')
    return (
      anchor &&
      !readFileSync(target, 'utf8')
        .match(/^#+ .*/gm)
        .some((heading) => slug(heading) === anchor)
    )
  })
  expect(broken.map(([link]) => link)).toEqual([])
})
