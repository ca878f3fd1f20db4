import type { Model } from '../model/model.ts'
import type { Catalog } from '../stores/sql/catalog.ts'
import { apply } from './apply.ts'
import { compare, nextRecord } from './comparison.ts'
import { findDataConflicts } from './data-checks.ts'
import { matchNames } from './match-names.ts'
import { warningsOf } from './messages.ts'
import { plan, stepsToShow } from './plan.ts'
import { readRecord, writeRecord } from './record.ts'
import { findRefConflicts } from './ref-checks.ts'
import { blockingObsoleteColumns, findSchemaConflicts, findUnsafeOnStart } from './schema-checks.ts'
import { MigrationRefused } from './setup-errors.ts'
import { describeStep } from './steps.ts'
import type { Structure } from './structure.ts'
import { isSameJson } from './value-rules.ts'

export interface MigrateOptions {
  /** A server is starting, perhaps beside older instances, so nothing that the file no longer names is dropped. */
  readonly onStart?: boolean
  readonly allowDataLoss?: boolean
  readonly dryRun?: boolean
}

export interface Migration {
  /** What was done, or in a dry run would be. */
  readonly steps: readonly string[]
  readonly warnings: readonly string[]
  readonly catalog: Catalog
}

/** Brings the database in line with the model, or throws `MigrationRefused` before any change. */
export async function migrate(
  model: Model,
  structure: Structure,
  options: MigrateOptions,
): Promise<Migration> {
  // Most starts have nothing to do, and take no lock. A concurrent migration can make this unlocked read fail.
  const first = await planMigration(model, structure, options).catch(() => undefined)
  if (first?.upToDate) return { steps: [], warnings: first.warnings, catalog: first.comparison.catalog }

  return structure.exclusively(async () => {
    const { stored, comparison, steps, record, warnings, upToDate } = await planMigration(
      model,
      structure,
      options,
    )
    const shown = stepsToShow(steps).map(describeStep)
    if (upToDate) return { steps: shown, warnings, catalog: comparison.catalog }
    for (const step of options.dryRun ? [] : steps) {
      if (step.kind !== 'changeColumn' || !step.retype) continue
      await structure.lockTable?.(comparison.catalog.get(step.table)?.previousName ?? step.table)
    }
    const reasons = [
      ...findSchemaConflicts(comparison),
      ...findRefConflicts(steps, comparison, structure),
      ...(options.onStart ? await findUnsafeOnStart(steps, comparison, structure) : []),
      ...(await findDataConflicts(steps, comparison, structure, options.allowDataLoss ?? false)),
    ]
    if (reasons.length > 0) throw new MigrationRefused(reasons, shown)
    if (options.dryRun) return { steps: shown, warnings, catalog: comparison.catalog }
    await apply(steps, structure)
    await writeRecord(structure, stored, record)
    return {
      steps: shown,
      warnings,
      catalog: matchNames(await structure.readCatalog(model.tables), model.tables, structure.caseInsensitive),
    }
  })
}

async function planMigration(model: Model, structure: Structure, { onStart = false }: MigrateOptions) {
  const stored = await structure.readCatalog(model.tables)
  const previous = await readRecord(structure, stored)
  const comparison = compare(model, structure, stored, previous)
  const steps = plan(comparison, structure, !onStart)
  const record = nextRecord(comparison, onStart)
  const upToDate =
    steps.length === 0 &&
    isSameJson(record, previous) &&
    findSchemaConflicts(comparison).length === 0 &&
    [...comparison.tables.values()].every((compared) => blockingObsoleteColumns(compared).length === 0)
  return { stored, comparison, steps, record, upToDate, warnings: warningsOf(comparison, onStart) }
}
