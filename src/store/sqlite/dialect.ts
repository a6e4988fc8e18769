import type { Dialect } from '../engine';
import { raw, sql } from '../sql';

export const sqliteDialect: Dialect = {
  name: 'sqlite',
  placeholders: (text) => text,
  among: (column, values) => sql`${raw(column)} IN (SELECT value FROM json_each(${JSON.stringify(values)}))`,
  amongSelected: (column, select) => sql`${raw(column)} IN (${select})`,
  contains: (column, text) => sql`instr(${raw(column)}, ${text}) > 0`,
  unindexed: (column) => `+${column}`,
  joinById: (table, alias, id) => `CROSS JOIN ${table} ${alias} ON ${alias}.id = ${id}`,
  jsonArray: (expressions) => `json_array(${expressions.join(', ')})`,
  jsonList: (expression) => `json_group_array(${expression})`,
  rowSource: (types, rows) => {
    const cells = types.map((_, index) => `value ->> ${index}`).join(', ');
    return sql`SELECT ${raw(cells)} FROM jsonb_each(${JSON.stringify(rows)})`;
  },
};
