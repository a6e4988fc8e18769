import { In } from 'typeorm';
import type { Timestamp } from '../clock';
import type { Reader, Transaction } from '../connection';
import { UserRow, UserWordRow, type ContactColumns } from '../entities';
import { lookUp, type Lookup } from '../read-ahead';
import { sql, raw, type Sql } from '../sql';
import { CONTACT_FIELDS, MfaStatus } from '../vocabulary';
import { indexedWordsOf } from '../words';
import { exists, selectAll, splitList, type Bit, type Projection } from './projection';
import type { Tenant } from './tenant.queries';

export type Contact = ContactColumns;
export type Credentials = Pick<UserRow, 'passwordHash' | 'totpSecret' | 'totpStep' | 'recoveryCodeHashes'>;

/** A user as the rules and the doors see one: with what derives from the tenant, and with no secret. */
export interface User extends Omit<UserRow, keyof Credentials | 'loginKey' | 'searchText'> {
  tenantPath: string;
  /** The user's tenant, or one above it, is disabled. */
  shutOut: boolean;
  mfaStatus: MfaStatus;
  hasPassword: boolean;
}

export const MFA_STATUS = `CASE
  WHEN u.service_account THEN '${MfaStatus.FORCIBLY_DISABLED}'
  WHEN NOT t.mfa_enabled THEN '${MfaStatus.DISABLED}'
  WHEN u.totp_secret IS NULL THEN '${MfaStatus.SETUP_REQUIRED}'
  ELSE '${MfaStatus.ENABLED}' END`;

/** What reading a row back would give, for one that is new and so has no credentials. */
export function newUserOf(row: UserRow, tenant: Tenant): User {
  const { passwordHash, totpSecret, totpStep, recoveryCodeHashes, loginKey, searchText, ...fields } = row;
  const mfaStatus = tenant.mfaEnabled ? MfaStatus.SETUP_REQUIRED : MfaStatus.DISABLED;
  return {
    ...fields,
    tenantPath: tenant.path,
    shutOut: tenant.disabledOnPath > 0,
    mfaStatus: row.serviceAccount ? MfaStatus.FORCIBLY_DISABLED : mfaStatus,
    hasPassword: false,
  };
}

type Text = string | null;
// prettier-ignore
type Cells = [
  id: string, version: number, tenantId: string, login: string, pendingEmail: Text,
  activated: Bit, enabled: Bit, termsAccepted: Bit, serviceAccount: Bit,
  language: string, notifications: string, businessTypes: string, idpId: Text, externalId: Text,
  personalTenantId: Text, personalTenantVersion: number | null, personalTenantCreatedAt: Text,
  createdAt: Timestamp, updatedAt: Timestamp,
  tenantPath: string, disabledOnPath: number, mfaStatus: MfaStatus, hasPassword: Bit,
  email: string, firstname: Text, lastname: Text, address1: Text, address2: Text, city: Text, state: Text,
  zipcode: Text, country: Text, phone: Text, title: Text, website: Text, fax: Text,
];

// prettier-ignore
const USER: Projection<User> = {
  expressions: [
    'u.id', 'u.version', 'u.tenant_id', 'u.login', 'u.pending_email',
    'u.activated', 'u.enabled', 'u.terms_accepted', 'u.service_account',
    'u.language', 'u.notifications', 'u.business_types', 'u.idp_id', 'u.external_id',
    'u.personal_tenant_id', 'u.personal_tenant_version', 'u.personal_tenant_created_at',
    'u.created_at', 'u.updated_at',
    't.path', 't.disabled_on_path', MFA_STATUS, 'u.password_hash IS NOT NULL',
    ...CONTACT_FIELDS.map((field) => `u.${field}`),
  ],
  decode: ([
    id, version, tenantId, login, pendingEmail,
    activated, enabled, termsAccepted, serviceAccount,
    language, notifications, businessTypes, idpId, externalId,
    personalTenantId, personalTenantVersion, personalTenantCreatedAt,
    createdAt, updatedAt,
    tenantPath, disabledOnPath, mfaStatus, hasPassword,
    email, firstname, lastname, address1, address2, city, state, zipcode, country, phone, title, website, fax,
  ]: Cells) => ({
    id, version, tenantId, login, pendingEmail,
    activated: !!activated, enabled: !!enabled, termsAccepted: !!termsAccepted, serviceAccount: !!serviceAccount,
    language, notifications: splitList(notifications), businessTypes: splitList(businessTypes), idpId, externalId,
    personalTenantId, personalTenantVersion, personalTenantCreatedAt,
    createdAt, updatedAt,
    tenantPath, shutOut: disabledOnPath > 0, mfaStatus, hasPassword: !!hasPassword,
    contact: { email, firstname, lastname, address1, address2, city, state, zipcode, country, phone, title, website, fax },
  }),
};

/** `source` must name its users `u`. */
export function selectUsers(db: Reader, source: Sql, condition: Sql = raw('TRUE')): Promise<User[]> {
  const tenant = raw(db.dialect.joinById('tenants', 't', 'u.tenant_id'));
  return selectAll(db, USER, sql`${source} ${tenant} WHERE ${condition}`);
}

export function usersByIds(db: Reader, ids: readonly string[]): Promise<User[]> {
  return selectUsers(db, raw('users u'), db.dialect.among('u.id', ids));
}

export function usersByLoginKeys(db: Reader, keys: readonly string[]): Promise<User[]> {
  return selectUsers(db, raw('users u'), db.dialect.among('u.login_key', keys));
}

export const USER_BY_ID: Lookup<User> = { fetch: usersByIds, keyOf: (user) => user.id };
export const USER_BY_LOGIN_KEY: Lookup<User> = {
  fetch: usersByLoginKeys,
  keyOf: (user) => user.login.toLowerCase(),
};

export function userById(db: Reader, id: string): Promise<User | undefined> {
  return lookUp(db, USER_BY_ID, id);
}

export async function credentialsOf(db: Reader, userId: string): Promise<Credentials | undefined> {
  return (await db.find(UserRow, { id: userId }))[0];
}

export async function isLoginTaken(db: Reader, loginKey: string, exceptUserId = ''): Promise<boolean> {
  const holder = await lookUp(db, USER_BY_LOGIN_KEY, loginKey);
  return !!holder && holder.id !== exceptUserId;
}

export function isExternalIdTaken(
  db: Reader,
  user: Pick<User, 'id' | 'tenantId' | 'idpId' | 'externalId'>,
): Promise<boolean> {
  return exists(
    db,
    sql`users WHERE external_id = ${user.externalId} AND tenant_id = ${user.tenantId}
      AND coalesce(idp_id, '') = ${user.idpId ?? ''} AND id <> ${user.id}`,
  );
}

export function wordRowsOf(userId: string, searchText: string): UserWordRow[] {
  return indexedWordsOf(searchText).map((word) => ({ word, userId }));
}

export function insertUser(tx: Transaction, row: UserRow): void {
  tx.queue(UserRow, row, [row.id, row.loginKey, row.personalTenantId]);
  tx.append(UserWordRow, wordRowsOf(row.id, row.searchText));
}

/** Raises the version. False, with nothing written, where the row no longer has the one that `user` was read with. */
export async function updateUserRow(tx: Transaction, user: User, values: Partial<UserRow>): Promise<boolean> {
  const statement = sql`UPDATE users SET ${tx.assignments(UserRow, values)}, version = version + 1
    WHERE id = ${user.id} AND version = ${user.version}`;
  const touched = [user.id, user.login.toLowerCase(), values.loginKey ?? null, user.personalTenantId];
  // `enabled` also decides which tokens are found, and their keys are not known here.
  return (await tx.execute(statement, 'enabled' in values ? undefined : touched)) > 0;
}

export async function reindexWords(
  tx: Transaction,
  userId: string,
  before: string,
  after: string,
): Promise<void> {
  const [oldWords, newWords] = [indexedWordsOf(before), indexedWordsOf(after)];
  const gone = oldWords.filter((word) => !newWords.includes(word));
  if (gone.length) await tx.delete(UserWordRow, { userId, word: In(gone) }, []);
  tx.append(
    UserWordRow,
    newWords.filter((word) => !oldWords.includes(word)).map((word) => ({ word, userId })),
  );
}
