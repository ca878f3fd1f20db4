import { isMap, setKey } from '../../formats/document.ts'
import { getOwn } from '../../schema/values.ts'

/** RFC 7396. Neither argument is changed. */
export function mergePatch(target: unknown, patch: unknown): unknown {
  if (!isMap(patch)) return patch
  const merged = isMap(target) ? { ...target } : {}
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete merged[key]
    else setKey(merged, key, mergePatch(getOwn(merged, key), value))
  }
  return merged
}
