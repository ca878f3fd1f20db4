import type { Session } from '../stores/sql/session.ts'

export async function inTransaction<Result>(
  session: Session,
  begin: string,
  run: () => Promise<Result>,
): Promise<Result> {
  await session.query(begin)
  try {
    const result = await run()
    await session.query('COMMIT')
    return result
  } catch (error) {
    // The rollback fails if the connection is lost, and the original error is the one to report.
    await session.query('ROLLBACK').catch(() => {})
    throw error
  }
}
