// Runs a page of the manual from top to bottom, in an empty folder where Kairos is installed.
// - A fence with title="NAME" is written as that file.
// - Any other js or ts fence is run, and a `text output` fence after it is what it prints.
// - In a console fence, each "$ " line is run and prints the lines below it. "…" stands for anything.
// - A fence marked `fragment` is not run.
import { chmodSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import ts from 'typescript'
import { expect } from 'vitest'
import { builtCommand, folder, listening, root, start } from '../support/command.ts'

export function fencesOf(page) {
  const text = readFileSync(join(root, page), 'utf8')
  return [...text.matchAll(/^(`{3,})(\w*)(.*)\n([\s\S]*?)^\1$/gm)].map(
    ({ 2: language, 3: info, 4: code, index }) => ({
      language,
      code,
      title: /title="(.+?)"/.exec(info)?.[1],
      isFragment: /\bfragment\b/.test(info),
      isOutput: /\boutput\b/.test(info),
      place: `${page}:${text.slice(0, index).split('\n').length}`,
    }),
  )
}

function expectOutput(actual, expected, place) {
  const tidy = (text) => text.replace(/[ \r]+$/gm, '').trim()
  const pattern = tidy(expected)
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replace(/\s*…\s*/g, '[\\s\\S]*?')
  if (!new RegExp(`^${pattern}$`).test(tidy(actual))) expect(tidy(actual), place).toBe(tidy(expected))
}

class Reader {
  cwd = folder({ 'package.json': '{ "type": "module" }' })
  server

  constructor() {
    const bin = join(this.cwd, 'node_modules/.bin')
    this.write('node_modules/.bin/kairos', `#!/bin/sh\nexec "${process.execPath}" "${builtCommand}" "$@"\n`)
    this.write('node_modules/.bin/npx', '#!/bin/sh\nexec "$@"\n')
    for (const name of ['kairos', 'npx']) chmodSync(join(bin, name), 0o755)
    symlinkSync(root, join(this.cwd, 'node_modules/kairos-rest'))
    for (const name of ['express', 'fastify', 'hono', '@hono', 'pino', 'better-sqlite3']) {
      symlinkSync(join(root, 'node_modules', name), join(this.cwd, 'node_modules', name))
    }
    this.env = { PATH: bin + delimiter + process.env.PATH, NO_COLOR: '1', PORT: '0', no_proxy: '*' }
  }

  write(name, content) {
    mkdirSync(dirname(join(this.cwd, name)), { recursive: true })
    writeFileSync(join(this.cwd, name), content)
  }

  get port() {
    return this.server ? new URL(this.server.url).port : '3000'
  }

  async runModule({ code, place }, output) {
    const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ES2022 }
    this.write('example.mjs', ts.transpileModule(code, { compilerOptions }).outputText)
    const { code: exit, stdout, stderr } = await start(process.execPath, ['example.mjs'], this).ended
    expect(exit, `${place}\n${stderr}`).toBe(0)
    if (output?.isOutput) expectOutput(stdout + stderr, output.code, output.place)
  }

  async runCommand(command, expected, place) {
    const exported = /^export (\w+)=(.*)$/s.exec(command)
    if (exported) {
      this.env[exported[1]] = (await start('sh', ['-c', `printf %s ${exported[2]}`], this).ended).stdout
    } else if (/^(?:npx )?kairos serve\b(?!.*--help)/.test(command) && expected.includes('listening on')) {
      await this.stop()
      this.server = await listening(
        start('sh', ['-c', `exec ${command.replace(/--port 3000/, '')} 2>&1`], this),
      )
    } else {
      const script = `exec 2>&1\n${command.replaceAll(':3000', `:${this.port}`)}`
      const { stdout } = await start('sh', ['-c', script], this).ended
      expectOutput(stdout.replaceAll(`:${this.port}`, ':3000'), expected, `${place}: ${command}`)
    }
  }

  async runConsole({ code, place }) {
    for (const step of code.split(/^\$ /m).slice(1)) {
      // A command goes on past the end of a line inside quotes, or after a backslash.
      const [, command, expected] = /^((?:'[^']*'|"(?:\\.|[^"\\])*"|\\[\s\S]|[^\n])*)\n([\s\S]*)$/.exec(step)
      await this.runCommand(command, expected, place)
    }
  }

  stop() {
    return this.server?.stop()
  }
}

export const isRun = ({ language, title, isFragment }) =>
  !isFragment && !title && ['js', 'ts', 'console'].includes(language)

export async function runFences(fences) {
  const reader = new Reader()
  try {
    for (const [index, fence] of fences.entries()) {
      if (fence.title) reader.write(fence.title, fence.code)
      else if (isRun(fence) && fence.language === 'console') await reader.runConsole(fence)
      else if (isRun(fence)) await reader.runModule(fence, fences[index + 1])
    }
  } finally {
    await reader.stop()
  }
}
