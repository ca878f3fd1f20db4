import type { Schema } from '../schema/tree.ts'
import type { CoreDefinition } from './definition.ts'
import type { Resource } from './model.ts'
import type { Place } from './place.ts'

type Keys = Readonly<Record<string, Schema>>

/** What a feature adds to the API file and to the model. */
export interface ModelExtension<Settings = unknown> {
  /** What the model keeps its settings under. */
  readonly name: string
  /** Its keys: at the top of the file, under `auth`, and under `limits`. */
  readonly keys?: { readonly file?: Keys; readonly auth?: Keys; readonly limits?: Keys }
  /**
   * Reads its keys, which already fit their schemas, and reports any further fault at `place`. It returns its
   * settings, or undefined where it is off.
   */
  configure(definition: CoreDefinition, place: Place): Settings | undefined
  /** Its bookkeeping tables. */
  tables?(settings: Settings): readonly Resource[]
  /** The texts of its settings that no log may show. */
  secrets?(settings: Settings): readonly string[]
}

/** The keys that `extensions` add in one part of the file. */
export function addedKeys(extensions: readonly ModelExtension[], part: 'file' | 'auth' | 'limits'): Keys {
  return Object.assign({}, ...extensions.map(({ keys }) => keys?.[part]))
}
