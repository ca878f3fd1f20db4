import { counted } from '../../ingest/counted.ts'

const REDRAW_MILLISECONDS = 100
const CLEAR_LINE = '\r\x1b[K'

/** Shows on one line of a terminal how far `work` has come, and nothing anywhere else. */
export async function withProgress<Result>(
  file: { readonly progress: number | undefined },
  work: (onProgress: (rows: number) => void) => Promise<Result>,
): Promise<Result> {
  const { stderr } = process
  if (!stderr.isTTY || process.env.TERM === 'dumb') return work(() => {})
  let drawn = -Infinity
  try {
    return await work((rows) => {
      if (performance.now() - drawn < REDRAW_MILLISECONDS) return
      drawn = performance.now()
      const percent = file.progress === undefined ? '' : `${Math.floor(file.progress * 100)}% `
      stderr.write(`${CLEAR_LINE}${percent}${counted(rows, 'row')}`)
    })
  } finally {
    stderr.write(CLEAR_LINE)
  }
}
