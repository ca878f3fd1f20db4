import { createRequire } from 'node:module'

/** A function that loads a package when it is first called. */
export function onFirstUse<Library>(name: string): () => Library {
  let library: Library | undefined
  return () => {
    // `require`, because a loader's `load` is synchronous.
    library ??= createRequire(import.meta.url)(name) as Library
    return library
  }
}

export const jsYaml = onFirstUse<typeof import('js-yaml')>('js-yaml')
export const jsoncParser = onFirstUse<typeof import('jsonc-parser')>('jsonc-parser')
export const saxes = onFirstUse<typeof import('saxes')>('saxes')
export const smolToml = onFirstUse<typeof import('smol-toml')>('smol-toml')
