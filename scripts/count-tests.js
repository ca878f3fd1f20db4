// Prints the closing line of a CI run from Vitest's JSON report.
import { readFileSync } from 'node:fs'

const report = JSON.parse(readFileSync(process.argv[2], 'utf8'))
const brokenFiles = report.testResults.filter(
  (file) => file.status === 'failed' && !file.assertionResults.some((test) => test.status === 'failed'),
)

// A project for one server skips the tests of another, so a test counts as skipped only if no project ran it.
const tests = report.testResults.flatMap((file) =>
  file.assertionResults.map(({ fullName, status }) => ({ id: `${file.name} ${fullName}`, status })),
)
const ran = new Set(tests.filter(({ status }) => ['passed', 'failed'].includes(status)).map(({ id }) => id))
const neverRan = new Set(tests.map(({ id }) => id).filter((id) => !ran.has(id)))
const skipped = neverRan.size > 0 ? `, ${neverRan.size} skipped` : ''

console.log(`${report.numPassedTests} passed, ${report.numFailedTests + brokenFiles.length} failed${skipped}`)
