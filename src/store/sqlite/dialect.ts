import type { Dialect } from '../engine';
import { raw, sql } from '../sql';

export const sqliteDialect: Dialect = {
  name: 'sqlite',
  placeholders: (text) => text,
  among: (column, values) => sql`${raw(column)} IN (SELECT value FROM json_each(${JSON.stringify(values)}))`,
  contains: (column, text) => sql`instr(${raw(column)}, ${text}) > 0`,
  unindexed: (column) => `+${column}`,
  jsonArray: (expressions) => `json_array(${expressions.join(', ')})`,
  jsonList: (expression) => `json_group_array(${expression})`,
  rowSource: (types, rows) => {
    const cells = types.map((_, index) => `value ->> ${index}`).join(', ');
    return sql`SELECT ${raw(cells)} FROM jsonb_each(${JSON.stringify(rows)})`;
  },
};
