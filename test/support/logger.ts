/** A logger that keeps each line in `lines`. */
export function recordingLogger() {
  const lines = []
  const at = (level) => (context, message) => lines.push({ level, ...context, message })
  return { lines, debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') }
}
