import type { Field, Resource } from '../model/model.ts'

// What stays the same when a table or a column gets another name in the database. The names in a join table
// follow from those of the tables that it joins, so it is known by its link.

export function resourceIdentity(resource: Resource): string {
  if (resource.role !== 'join') return resource.name
  return resource.fields
    .map((field) => fieldIdentity(field, resource))
    .sort()
    .join(' ')
}

export function fieldIdentity(field: Field, { role }: Resource): string {
  const side = role === 'join' ? field.ref?.target : undefined
  const link = [...(side?.relations.values() ?? [])].find(({ through }) => through?.from === field)
  return side && link ? `${side.name}/${link.name}` : field.name
}

/** Whether `fieldIdentity` took a recorded column for one of a join table. */
export const isSideOfLink = ({ name, field }: { name: string; field: string }) =>
  field !== name && field.includes('/')
