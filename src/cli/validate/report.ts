import { isAbsolute, relative, sep } from 'node:path'
import { pathToFileURL } from 'node:url'
import { type ConfigIssue, describeIssue, statementOf } from '../../config/issue.ts'
import { counted } from '../../ingest/counted.ts'

export interface Problem extends ConfigIssue {
  readonly severity: 'error' | 'warning'
}

const sentences = (problem: Problem) => [statementOf(problem), problem.hint].filter(Boolean).join(' ')

/** Code hosts match a file by its path from the checkout, which is where a job runs. */
function relativePath(file: string): string {
  const path = relative('.', file)
  return (path.startsWith(`..${sep}`) ? file : path).replaceAll(sep, '/')
}

function text(problem: Problem, stream: NodeJS.WriteStream): string {
  const label = problem.severity === 'warning' ? 'Warning: ' : ''
  const plain = describeIssue({ ...problem, message: label + problem.message })
  if (!stream.isTTY || !stream.hasColors()) return `${plain}\n`
  return `${plain.replace(/^.*/, '\x1b[1m$&\x1b[22m').replace(/(?<=^ +\| +)\^$/m, '\x1b[31m^\x1b[39m')}\n`
}

function github(problem: Problem): string {
  const escaped = (value: string, special: RegExp) => value.replace(special, encodeURIComponent)
  const { severity, file = '', line = 1, column = 1 } = problem
  const place = `file=${escaped(relativePath(file), /[%\r\n:,]/g)},line=${line},col=${column}`
  return `::${severity} ${place}::${escaped(sentences(problem), /[%\r\n]/g)}`
}

function uriOf(file: string): string {
  const path = relativePath(file)
  return isAbsolute(path) ? pathToFileURL(path).href : path.split('/').map(encodeURIComponent).join('/')
}

function sarif(problems: readonly Problem[]): object {
  const rules = [...new Set(problems.map(({ code }) => code))].map((id) => ({ id }))
  const results = problems.map((problem) => ({
    ruleId: problem.code,
    level: problem.severity,
    // In SARIF, single braces mark a placeholder.
    message: { text: sentences(problem).replace(/[{}]/g, '$&$&') },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: uriOf(problem.file ?? '') },
          region: { startLine: problem.line ?? 1, startColumn: problem.column ?? 1 },
        },
      },
    ],
  }))
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'kairos', rules } }, columnKind: 'utf16CodeUnits', results }],
  }
}

const printJson = (value: unknown) => console.log(JSON.stringify(value, undefined, 2))

/** Prints problems in each of the formats. */
export const REPORTERS = {
  text(problems: readonly Problem[]) {
    for (const problem of problems) {
      if (problem.severity === 'error') console.log(text(problem, process.stdout))
      else console.error(text(problem, process.stderr))
    }
  },
  json: (problems: readonly Problem[]) => printJson(problems.map(({ frame: _, ...problem }) => problem)),
  github(problems: readonly Problem[]) {
    for (const problem of problems) console.log(github(problem))
  },
  sarif: (problems: readonly Problem[]) => printJson(sarif(problems)),
}

export function summary(errors: readonly Problem[], files: number): string {
  if (errors.length === 0) return `${counted(files, 'file')} checked, no faults.`
  const wrong = new Set(errors.map(({ file }) => file)).size
  return `${counted(errors.length, 'fault')} in ${files > 1 ? `${wrong} of ` : ''}${counted(files, 'file')}.`
}
