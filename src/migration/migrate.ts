import type { Model } from '../model/model.ts'
import type { Catalog } from '../stores/sql/catalog.ts'
import { align } from './align.ts'
import { apply } from './apply.ts'
import { compare, nextRecord } from './comparison.ts'
import { blockingLeftovers, objectionsToFile, objectionsToStart } from './objections.ts'
import { findObstacles } from './obstacles.ts'
import { plan, stepsToShow } from './plan.ts'
import { readRecord, writeRecord } from './record.ts'
import { isSameJson } from './rule.ts'
import { MigrationRefused } from './setup-errors.ts'
import { describeStep } from './steps.ts'
import type { Structure } from './structure.ts'
import { warningsOf } from './warnings.ts'

export interface MigrateOptions {
  /** A server is starting, maybe beside older ones: what the file no longer names stays. */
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
  // Most starts have nothing to do, and take no lock. Another's migration can make this first look fail.
  const first = await survey(model, structure, options).catch(() => undefined)
  if (first?.settled) return { steps: [], warnings: first.warnings, catalog: first.comparison.catalog }

  return structure.exclusively(async () => {
    const { stored, comparison, steps, record, warnings, settled } = await survey(model, structure, options)
    const shown = stepsToShow(steps).map(describeStep)
    if (settled) return { steps: shown, warnings, catalog: comparison.catalog }
    for (const step of options.dryRun ? [] : steps) {
      if (step.kind !== 'changeColumn' || !step.retype) continue
      await structure.holdStill?.(comparison.catalog.get(step.table)?.was ?? step.table)
    }
    const reasons = [
      ...objectionsToFile(comparison),
      ...(options.onStart ? await objectionsToStart(steps, comparison, structure) : []),
      ...(await findObstacles(steps, comparison, structure, options.allowDataLoss ?? false)),
    ]
    if (reasons.length > 0) throw new MigrationRefused(reasons, shown)
    if (options.dryRun) return { steps: shown, warnings, catalog: comparison.catalog }
    await apply(steps, structure)
    await writeRecord(structure, stored, record)
    return {
      steps: shown,
      warnings,
      catalog: align(await structure.readCatalog(), model.tables, structure.caseless),
    }
  })
}

async function survey(model: Model, structure: Structure, { onStart = false }: MigrateOptions) {
  const stored = await structure.readCatalog()
  const previous = await readRecord(structure, stored)
  const comparison = compare(model, structure, stored, previous)
  const steps = plan(comparison, structure, !onStart)
  const record = nextRecord(comparison, onStart)
  const settled =
    steps.length === 0 &&
    isSameJson(record, previous) &&
    objectionsToFile(comparison).length === 0 &&
    [...comparison.pairs.values()].every((pair) => blockingLeftovers(pair).length === 0)
  return { stored, comparison, steps, record, settled, warnings: warningsOf(comparison, onStart) }
}
