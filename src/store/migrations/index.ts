import { CreateTables1797811200000 } from './1797811200000-create-tables';

/** Oldest first. A migration that has been released is never edited. */
export const MIGRATIONS = [CreateTables1797811200000] as const;
