export const PROBLEM = 'application/problem+json'

export const mediaTypeOf = (header: string): string => (header.split(';', 1)[0] ?? '').trim().toLowerCase()

export function parameterOf(header: string, name: 'charset' | 'q'): string | undefined {
  if (!header.includes(';')) return undefined
  const parameter = header.split(';').find((part) => part.trimStart().toLowerCase().startsWith(`${name}=`))
  return parameter?.split('=')[1]?.trim().replaceAll('"', '')
}
