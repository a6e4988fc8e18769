// What queries and rules are written with. Opening, migrating and copying are imported by their files.
export { BRIEF_ROWS } from './brief-reads';
export * from './connection';
export * from './database';
export * from './dialect';
export * from './keyset';
export * from './layout';
export * from './projection';
export * from './read-ahead';
export * from './relations';
export * from './sql';
export * from './transaction';
