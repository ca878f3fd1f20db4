// Makes one mistake at a time in valid data, as a person editing a file would.
import { dump } from 'js-yaml'

/** Every entry of the data, at any depth, as the path of its parent, its key and its value. */
export function entriesOf(data, path = []) {
  if (typeof data !== 'object' || data === null) return []
  return Object.entries(data).flatMap(([name, value]) => {
    const key = Array.isArray(data) ? Number(name) : name
    return [{ path, key, value }, ...entriesOf(value, [...path, key])]
  })
}

function edited(data, [step, ...rest], edit) {
  if (step === undefined) return edit(data)
  const inner = edited(data[step], rest, edit)
  return Array.isArray(data) ? data.with(step, inner) : { ...data, [step]: inner }
}

function misspelt(word, choice) {
  const at = Math.floor(choice / 4) % word.length
  const [before, letter, after] = [word.slice(0, at), word[at], word.slice(at + 1)]
  const swapped = before + after.slice(0, 1) + letter + after.slice(1)
  return [before + after, before + letter + letter + after, swapped, `${word}x`][choice % 4]
}

const OTHER_VALUES = [42, 'some text', true, [], {}, null]
const typeOf = (value) => (Array.isArray(value) ? 'list' : value === null ? 'null' : typeof value)

/** Each gives the changed data, or undefined where it does not apply. `choice` is any whole number. */
export const MISTAKES = {
  'a misspelt key'(data, { path, key }, choice) {
    if (typeof key !== 'string' || key === '') return undefined
    const wrong = misspelt(key, choice)
    const rename = (map) =>
      Object.fromEntries(Object.entries(map).map(([name, value]) => [name === key ? wrong : name, value]))
    return edited(data, path, (map) => (wrong in map ? map : rename(map)))
  },
  'a wrong type'(data, { path, key, value }, choice) {
    const others = OTHER_VALUES.filter((other) => typeOf(other) !== typeOf(value))
    return edited(data, [...path, key], () => others[choice % others.length])
  },
  'a wrong option'(data, { path, key, value }, choice) {
    if (typeof value !== 'string' || value === '' || value.includes('\n')) return undefined
    return edited(data, [...path, key], () => (choice % 3 === 0 ? 'unheard-of' : misspelt(value, choice)))
  },
}

export const asYaml = (data) => dump(data, { lineWidth: -1, noRefs: true })

/** The number of the first line on which two texts differ. */
export function changedLine(before, after) {
  const lines = before.split('\n')
  return after.split('\n').findIndex((line, index) => line !== lines[index]) + 1
}
