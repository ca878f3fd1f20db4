import type { Table } from '../stores/sql/catalog.ts'
import { DatabaseSetupError } from '../stores/store-error.ts'
import { foreignKeyClause } from './ddl.ts'
import { wordsOf } from './setup-errors.ts'
import { describeStep, type Step } from './steps.ts'
import type { Structure } from './structure.ts'

const IN_TABLE: readonly Step['kind'][] = [
  'dropIndex',
  'addColumn',
  'changeColumn',
  'dropColumn',
  'changeKey',
  'addIndex',
]

/** Applies a plan. The order lets an interrupted migration be planned again and resumed. */
export async function apply(steps: readonly Step[], structure: Structure): Promise<void> {
  try {
    await applyInOrder(steps, structure)
  } catch (error) {
    const lost = structure.commitsEachStep ? await restoreForeignKeys(steps, structure) : []
    if (lost.length === 0) throw error
    const { message, cause } = error as Error
    const advice =
      'These foreign keys were dropped for the migration. Afterwards, add any that is still missing:'
    throw new DatabaseSetupError([message, advice, ...lost].join('\n'), { cause })
  }
}

/** Puts back the foreign keys that a failed migration had dropped for a time. Gives the SQL of those that it cannot. */
async function restoreForeignKeys(steps: readonly Step[], structure: Structure): Promise<string[]> {
  const catalog = await structure.readCatalog().catch(() => undefined)
  const lost: string[] = []
  for (const step of steps) {
    if (step.kind !== 'dropForeignKey' || !step.replaced) continue
    const { table, foreignKey } = step
    const isThere = ({ foreignKeys }: Table) => foreignKeys.some(({ name }) => name === foreignKey.name)
    if ([...(catalog?.values() ?? [])].some(isThere)) continue
    await structure
      .alter(table, [{ kind: 'addForeignKey', table, foreignKey }])
      .catch(() =>
        lost.push(`ALTER TABLE ${structure.quote(table)} ADD ${foreignKeyClause(structure, foreignKey)};`),
      )
  }
  return lost
}

async function applyInOrder(steps: readonly Step[], structure: Structure): Promise<void> {
  const { session, quote, separateForeignKeySteps } = structure
  const ofKind = <Kind extends Step['kind']>(...kinds: Kind[]) =>
    kinds.flatMap((kind) => steps.filter((step): step is Step & { kind: Kind } => step.kind === kind))
  const run = (step: Step, sql: string) => attempt([step], structure, async () => session.query(sql))
  const alter = async (round: readonly Step[]) => {
    for (const table of new Set(round.map((step) => step.table))) {
      const own = round.filter((step) => step.table === table)
      await attempt(own, structure, () => structure.alter(table, own))
    }
  }

  for (const step of ofKind('renameTable')) {
    await run(step, `ALTER TABLE ${quote(step.from)} RENAME TO ${quote(step.table)}`)
  }
  for (const step of ofKind('renameColumn')) {
    await run(step, `ALTER TABLE ${quote(step.table)} RENAME COLUMN ${quote(step.from)} TO ${quote(step.to)}`)
  }
  if (separateForeignKeySteps) await alter(ofKind('dropForeignKey'))
  const dropped = ofKind('dropTable')
  for (const step of dropped) await run(step, `DROP TABLE ${quote(step.table)}`)

  const created = ofKind('createTable')
  for (const step of created) {
    const table = separateForeignKeySteps ? { ...step.desired, foreignKeys: [] } : step.desired
    await attempt([step], structure, () => structure.create(table))
  }
  if (!separateForeignKeySteps) {
    const round = ofKind('dropForeignKey', ...IN_TABLE, 'addForeignKey')
    return alter(round.filter((step) => !dropped.some(({ table }) => table === step.table)))
  }
  await alter(ofKind(...IN_TABLE))
  const ofNewTables = created.flatMap(({ table, desired }) =>
    desired.foreignKeys.map((foreignKey): Step => ({ kind: 'addForeignKey', table, foreignKey })),
  )
  await alter([...ofNewTables, ...ofKind('addForeignKey')])
}

async function attempt(steps: readonly Step[], structure: Structure, run: () => Promise<unknown>) {
  try {
    await run()
  } catch (error) {
    const state = structure.commitsEachStep
      ? 'No value is lost. Remove the cause and migrate again, and Kairos goes on from this step.'
      : 'Nothing was changed. Remove the cause and migrate again.'
    throw new DatabaseSetupError(
      `The database refused to ${steps.map(describeStep).join('; ')}.\nIt said: ${wordsOf(error)}\n${state}`,
      { cause: error },
    )
  }
}
