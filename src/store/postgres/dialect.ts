import type { Dialect } from '../engine';
import { raw, sql } from '../sql';

function arrayLiteral(values: readonly string[]): string {
  return `{${values.map((value) => `"${value.replace(/["\\]/g, '\\$&')}"`).join(',')}}`;
}

export const postgresDialect: Dialect = {
  name: 'postgres',
  placeholders: (text) => {
    let count = 0;
    return text.replace(/\?/g, () => `$${++count}`);
  },
  among: (column, values) => sql`${raw(column)} = ANY(${arrayLiteral(values)}::text[])`,
  contains: (column, text) => sql`strpos(${raw(column)}, ${text}) > 0`,
  unindexed: (column) => column,
  jsonArray: (expressions) => `json_build_array(${expressions.join(', ')})`,
  jsonList: (expression) => `json_agg(${expression})`,
  rowSource: (types, rows) => {
    const cells = types.map((type, index) => `(value ->> ${index})::${type}`).join(', ');
    return sql`SELECT ${raw(cells)} FROM jsonb_array_elements(${JSON.stringify(rows)}::jsonb)`;
  },
};
