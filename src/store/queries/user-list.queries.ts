import type { Timestamp } from '../clock';
import type { Reader } from '../connection';
import { allOf, anyOf, join, raw, sql, type Sql } from '../sql';
import { UserOrder, type MfaStatus, type Notification } from '../vocabulary';
import { indexedPart } from '../words';
import { inOrder, orderAndLimit, windowConditions, type Listing, type Ordering } from './keyset';
import { count } from './projection';
import { coversEverything, within, type Subtrees } from './scope';
import { MFA_STATUS, selectUsers, type User } from './user.queries';

/** The users that a list may hold: those of `subtrees`, those directly in `tenantId`, and `userId`. */
export interface UserScope {
  subtrees: Subtrees;
  tenantId?: string;
  userId?: string;
}

export interface UserCriteria {
  ids?: readonly string[];
  /** Folded words, each of which must begin a word of the user's. */
  words?: readonly string[];
  enabled?: boolean;
  activated?: boolean;
  mfaStatus?: MfaStatus;
  roleId?: string;
  notification?: Notification;
  idpId?: string;
  externalIds?: readonly string[];
  updatedSince?: Timestamp;
}

const byLogin = {
  columns: ['u.login_key'],
  types: ['string'],
  keyOf: (user: User) => [user.login.toLowerCase()],
} as const;
const byCreation = {
  columns: ['u.created_at', 'u.id'],
  types: ['string', 'string'],
  keyOf: (user: User) => [user.createdAt, user.id],
} as const;

export const USER_ORDERINGS: Record<UserOrder, Ordering<User>> = {
  [UserOrder.LOGIN_ASC]: { ...byLogin, name: 'login', descending: false },
  [UserOrder.LOGIN_DESC]: { ...byLogin, name: '-login', descending: true },
  [UserOrder.CREATED_AT_ASC]: { ...byCreation, name: 'created', descending: false },
  [UserOrder.CREATED_AT_DESC]: { ...byCreation, name: '-created', descending: true },
};

/** A source of candidates is counted up to each of these in turn. Past the last, walking the list in order is cheaper. */
const PROBE_LIMITS = [200, 10_000];
const MAX_PROBED_WORDS = 8;

function scopeCondition({ subtrees, tenantId, userId }: UserScope, column: string): Sql {
  if (coversEverything(subtrees)) return raw('TRUE');
  const options: Sql[] = [];
  if (subtrees.length)
    options.push(sql`${raw(column)} IN (SELECT id FROM tenants WHERE ${within('path', subtrees)})`);
  if (tenantId) options.push(sql`${raw(column)} = ${tenantId}`);
  if (userId) options.push(sql`u.id = ${userId}`);
  return anyOf(options);
}

function criteriaConditions({ dialect }: Reader, criteria: UserCriteria): Sql[] {
  const {
    ids,
    words = [],
    enabled,
    activated,
    mfaStatus,
    roleId,
    notification,
    idpId,
    externalIds,
    updatedSince,
  } = criteria;
  const flag = (value: boolean): Sql => raw(value ? 'TRUE' : 'FALSE');
  return [
    ids && dialect.among('u.id', ids),
    ...words.map((word) => dialect.contains('u.search_text', ` ${word}`)),
    enabled !== undefined && sql`u.enabled = ${flag(enabled)}`,
    activated !== undefined && sql`u.activated = ${flag(activated)}`,
    mfaStatus && sql`(SELECT ${raw(MFA_STATUS)} FROM tenants t WHERE t.id = u.tenant_id) = ${mfaStatus}`,
    roleId !== undefined &&
      sql`EXISTS (SELECT 1 FROM access_policies WHERE role_id = ${roleId} AND trustee_id = u.id)`,
    notification && dialect.contains(`',' || u.notifications || ','`, `,${notification},`),
    idpId !== undefined && sql`u.idp_id = ${idpId}`,
    externalIds && dialect.among('u.external_id', externalIds),
    updatedSince !== undefined && sql`${raw(dialect.unindexed('u.updated_at'))} >= ${updatedSince}`,
  ].filter((condition): condition is Sql => !!condition);
}

/** Indexed SELECTs of user ids, each of which holds every match. */
function candidateSources(
  { dialect }: Reader,
  { words = [], roleId, updatedSince, ids, externalIds }: UserCriteria,
): Sql[] {
  const longestWords = words.toSorted((left, right) => right.length - left.length).slice(0, MAX_PROBED_WORDS);
  return [
    ids && sql`SELECT id FROM users WHERE ${dialect.among('id', ids)}`,
    externalIds && sql`SELECT id FROM users WHERE ${dialect.among('external_id', externalIds)}`,
    ...longestWords
      .map(indexedPart)
      .map(
        (word) => sql`SELECT user_id FROM user_words WHERE word >= ${word} AND word < ${`${word}\u{10FFFF}`}`,
      ),
    roleId !== undefined && sql`SELECT trustee_id FROM access_policies WHERE role_id = ${roleId}`,
    updatedSince !== undefined && sql`SELECT id FROM users WHERE updated_at >= ${updatedSince}`,
  ].filter((source): source is Sql => !!source);
}

/**
 * Neither planner knows how rare a word is, so the indexes are asked. Returns the smallest source,
 * or nothing where the scope is smaller still or all of them are large.
 */
async function pickCandidates(
  db: Reader,
  scope: UserScope,
  criteria: UserCriteria,
): Promise<Sql | undefined> {
  const sources = candidateSources(db, criteria);
  if (!sources.length || criteria.ids) return sources[0];
  const wholeScope = sql`SELECT 1 FROM users u WHERE ${scopeCondition(scope, 'u.tenant_id')}`;
  const probed = coversEverything(scope.subtrees) ? sources : [...sources, wholeScope];
  for (const limit of PROBE_LIMITS) {
    const counts = probed.map(
      (source, index) =>
        sql`(SELECT count(*) FROM (${source} LIMIT ${raw(`${limit}`)}) probe) AS ${raw(`n${index}`)}`,
    );
    const [row = {}] = await db.query<Record<string, number>>(sql`SELECT ${join(counts, ', ')}`);
    const sizes = Object.values(row);
    const smallest = Math.min(...sizes);
    if (smallest < limit) return sources[sizes.indexOf(smallest)];
  }
  return undefined;
}

export function listUsers(
  db: Reader,
  scope: UserScope,
  criteria: UserCriteria,
  order: UserOrder,
): Listing<User> {
  const ordering = USER_ORDERINGS[order];
  let picked: Promise<Sql | undefined> | undefined;

  async function plan(): Promise<{ conditions: Sql[]; columns: string[] }> {
    const candidates = await (picked ??= pickCandidates(db, scope, criteria));
    const column = (name: string): string => (candidates ? db.dialect.unindexed(name) : name);
    const conditions = [scopeCondition(scope, column('u.tenant_id')), ...criteriaConditions(db, criteria)];
    if (candidates) conditions.push(sql`u.id IN (${candidates})`);
    return { conditions, columns: ordering.columns.map(column) };
  }

  return {
    ordering,
    async fetch(window) {
      const { conditions, columns } = await plan();
      const where = allOf([...conditions, ...windowConditions(columns, ordering.descending, window)]);
      const page = sql`(SELECT u.* FROM users u WHERE ${where} ${orderAndLimit(columns, ordering.descending, window)}) u`;
      return inOrder(await selectUsers(db, page), ordering);
    },
    count: async () => count(db, sql`users u WHERE ${allOf((await plan()).conditions)}`),
  };
}
