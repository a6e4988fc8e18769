import { raw, sql } from '../../../src/database/sql';
import { useGateway } from '../../support/gateway';
import { describeOnPostgres } from '../../support/stage';

describeOnPostgres('a plan that was made for an empty table', () => {
  const gateway = useGateway();

  test('is made again after a slow statement', () =>
    gateway.accounts.core.store.write(async (tx) => {
      const run = (text: string) => tx.query<any>(raw(text));
      await run('SET LOCAL plan_cache_mode = force_generic_plan');
      await run('CREATE TEMPORARY TABLE growing (id int PRIMARY KEY) ON COMMIT DROP');
      await run('ANALYZE growing');
      await run('PREPARE find (int) AS SELECT * FROM growing WHERE id = $1');
      const plan = async () => JSON.stringify(await run('EXPLAIN EXECUTE find (1)'));
      await plan();
      await run('INSERT INTO growing SELECT generate_series(1, 20000)');
      expect(await plan()).toContain('Seq Scan');

      await tx.query(sql`SELECT pg_sleep(${0.1})`);
      expect(await plan()).toContain('growing_pkey');
    }));
});
