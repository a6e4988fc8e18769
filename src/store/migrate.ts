import { MigrationExecutor, type QueryRunner } from 'typeorm';
import type { Engine } from './engine';
import { OperatorError } from './errors';
import { MIGRATIONS } from './migrations';
import { inTransaction, withLease } from './transaction';

async function hasPendingMigrations(runner: QueryRunner): Promise<boolean> {
  if (!(await runner.hasTable('migrations'))) return true;
  const applied: { name: string }[] = await runner.query('SELECT name FROM migrations');
  const unknown = applied.find(({ name }) => !MIGRATIONS.some((migration) => migration.name === name));
  if (unknown) {
    throw new OperatorError(
      `This store was written by a newer release (migration ${unknown.name}) and was left as it is. Upgrade users-gateway.`,
    );
  }
  return applied.length < MIGRATIONS.length;
}

/** Brings the tables up to date under the write lock, and returns the names of the migrations that ran. */
export async function migrate(engine: Engine): Promise<string[]> {
  return withLease(engine, await engine.leaseWriter(), async (runner) => {
    if (!(await hasPendingMigrations(runner))) return [];
    // On SQLite this suspends foreign keys, or rebuilding a table would delete the rows that refer to it.
    await runner.beforeMigration();
    try {
      return await inTransaction(engine, runner, engine.beginWrite, async () => {
        if (!(await hasPendingMigrations(runner))) return [];
        const executor = new MigrationExecutor(engine.dataSource, runner);
        executor.transaction = 'none';
        return (await executor.executePendingMigrations()).map((migration) => migration.name);
      });
    } finally {
      await runner.afterMigration();
    }
  });
}
