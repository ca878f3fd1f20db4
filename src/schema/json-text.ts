const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g

/** Reads JSON, with integers beyond 2^53 as bigints. Gives undefined for text that is not JSON. */
export function jsonOrUndefined(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text)
    return /\d{16}/.test(text) ? readWithBigints(text) : value
  } catch {
    return undefined
  }
}

/** A reviver sees numbers only once they are rounded, so long ones pass through as marked strings. */
function readWithBigints(json: string): unknown {
  const mark = `${Math.random()}:`
  const marked = json.replace(TOKEN, (token) =>
    /^-?\d{16,1000}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${mark}${token}"` : token,
  )
  return JSON.parse(marked, (_, value: unknown) =>
    typeof value === 'string' && value.startsWith(mark) ? BigInt(value.slice(mark.length)) : value,
  )
}
