import { quote } from '../schema/issues.ts'
import { nearest } from '../schema/nearest.ts'
import type { Declaration } from './declarations.ts'
import type { ResourceDraft } from './draft.ts'
import type { Auth } from './model.ts'
import type { Place } from './place.ts'

const STANDARD_RULES = ['read', 'create', 'update', 'delete']
const OWNER_TYPES = ['string', 'uuid', 'int', 'bigint']

/** Whether there is a way to tell who is calling, so that access rules hold. */
export const hasAuth = (auth: Auth | undefined): boolean => auth !== undefined && auth !== 'none'

function setOwner(resource: ResourceDraft, name: string, place: Place): void {
  const field = place.find(name, resource.fieldsByName, 'field')
  if (!field) return
  if (!OWNER_TYPES.includes(field.type)) {
    place.fault(
      `${quote(name)} cannot hold the id of a user.`,
      `Give it one of the types ${OWNER_TYPES.join(', ')}.`,
    )
  }
  field.readOnly = true
  resource.owner = field
}

export function setAccess(resource: ResourceDraft, { definition, place }: Declaration, auth?: Auth): void {
  for (const key of ['access', 'owner'] as const) {
    if (definition[key] === undefined || hasAuth(auth)) continue
    place
      .at(key)
      .key.fault(
        `${key} needs a way to tell who is calling.`,
        'Add auth with jwt or keys, or auth: custom where a hook sets the user.',
      )
  }
  if (definition.owner !== undefined) setOwner(resource, definition.owner, place.at('owner'))
  for (const [name, rule, at] of place.at('access').entries(definition.access)) {
    // Any other name may be that of an action, which hooks add later.
    const meant = STANDARD_RULES.includes(name) ? undefined : nearest(name, STANDARD_RULES)
    if (meant && isTypoOf(name, meant)) {
      at.key.fault(`There is no rule ${quote(name)}.`, `Did you mean ${quote(meant)}?`)
    }
    for (const [who, where] of at.each(rule)) {
      if (who !== 'owner' || definition.owner !== undefined) continue
      where.fault('No field says who owns a row.', 'Name one, as in owner: userId.')
    }
    resource.access.set(name, [rule].flat())
  }
}

/** `raed` and `delet` are typos, while `upvote` and `rotate` are words of their own. */
function isTypoOf(name: string, rule: string): boolean {
  const letters = (word: string) => [...new Set(word.toLowerCase())].sort().join('')
  return letters(name) === letters(rule) || rule.startsWith(name)
}
