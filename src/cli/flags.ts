import { InvalidArgumentError, Option } from 'commander'

export const DEFAULT_API_FILE = 'kairos.yaml'

export const databaseFlag = () => new Option('--database <url>', 'stands in for the database of the API file')

/** A parser of a flag's value. */
export const wholeNumber = (least: number, most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text)
  throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`)
}
