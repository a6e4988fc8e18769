import { randomUUID } from 'node:crypto';
import type { Timestamp } from '../../store/clock';
import type { UserRow } from '../../store/entities';
import type { Tenant } from '../../store/queries/tenant.queries';
import type { Contact, User } from '../../store/queries/user.queries';
import {
  CONTACT_FIELDS,
  Notification,
  TenantKind,
  type BusinessType,
  type ContactField,
} from '../../store/vocabulary';
import { searchTextOf } from '../../store/words';
import type { Faults, Maybe } from '../input/faults';
import * as rules from '../input/field-rules';
import type { FieldPath } from '../refusal';

/** An absent field stays, and null clears an optional one. */
export interface UserPatch {
  login?: Maybe<string>;
  contact?: Maybe<Partial<Record<ContactField, Maybe<string>>>>;
  enabled?: Maybe<boolean>;
  language?: Maybe<string>;
  notifications?: Maybe<readonly Notification[]>;
  businessTypes?: Maybe<readonly BusinessType[]>;
  idpId?: Maybe<string>;
  externalId?: Maybe<string>;
  serviceAccount?: Maybe<boolean>;
}

/** The fields that a patch can set. */
export type UserFields = Pick<User, keyof UserPatch>;

const NEW_USER: UserFields = {
  login: '',
  contact: {
    ...(Object.fromEntries(CONTACT_FIELDS.map((field) => [field, null])) as Record<ContactField, null>),
    email: '',
  },
  enabled: true,
  language: 'en',
  notifications: [Notification.QUOTA, Notification.REPORTS, Notification.BACKUP_DAILY_REPORT],
  businessTypes: [],
  idpId: null,
  externalId: null,
  serviceAccount: false,
};

function orKept<T>(value: T | undefined, current: T): T {
  return value === undefined ? current : value;
}

/** The same members in another order are no change. */
function patchedSet<T>(values: T[] | undefined, current: T[]): T[] {
  return !values || (values.length === current.length && values.every((value) => current.includes(value)))
    ? current
    : values;
}

function patchedContact(
  faults: Faults,
  at: FieldPath,
  current: Contact,
  patch: NonNullable<UserPatch['contact']>,
): Contact {
  const contact = { ...current };
  for (const field of CONTACT_FIELDS) {
    if (patch[field] === undefined) continue;
    if (field === 'email')
      contact.email = faults.required([...at, field], rules.email, patch.email) ?? current.email;
    else contact[field] = orKept(faults.optional([...at, field], rules.text, patch[field]), current[field]);
  }
  return contact;
}

/** The fields after `patch`. One that is at fault keeps its value, and adds a fault under `at`. */
export function patchedUser(
  faults: Faults,
  at: FieldPath,
  current: UserFields,
  patch: UserPatch,
): UserFields {
  const field = (name: keyof UserPatch): FieldPath => [...at, name];
  return {
    login: faults.required(field('login'), rules.login, patch.login) ?? current.login,
    contact: patchedContact(
      faults,
      field('contact'),
      current.contact,
      faults.required(field('contact'), rules.asIs, patch.contact) ?? {},
    ),
    enabled: faults.required(field('enabled'), rules.asIs, patch.enabled) ?? current.enabled,
    language: faults.required(field('language'), rules.language, patch.language) ?? current.language,
    notifications: patchedSet(
      faults.required(field('notifications'), rules.distinct, patch.notifications),
      current.notifications,
    ),
    businessTypes: patchedSet(
      faults.required(field('businessTypes'), rules.distinct, patch.businessTypes),
      current.businessTypes,
    ),
    idpId: orKept(faults.optional(field('idpId'), rules.idpId, patch.idpId), current.idpId),
    externalId: orKept(
      faults.optional(field('externalId'), rules.text, patch.externalId),
      current.externalId,
    ),
    serviceAccount:
      faults.required(field('serviceAccount'), rules.asIs, patch.serviceAccount) ?? current.serviceAccount,
  };
}

/** A new user's fields. There is nothing to clear yet, so null asks for the default. */
export function newUserFields(faults: Faults, at: FieldPath, input: UserPatch): UserFields {
  const given: UserPatch = Object.fromEntries(Object.entries(input).filter(([, value]) => value !== null));
  const contact = { ...input.contact, email: input.contact?.email ?? '' };
  const fields = patchedUser(faults, at, NEW_USER, { ...given, login: input.login ?? '', contact });
  // Unlike a patch, a new list keeps its order even where it has the default's members.
  return input.notifications ? { ...fields, notifications: rules.distinct(input.notifications) } : fields;
}

export function lookupColumns({
  login,
  contact,
}: Pick<User, 'login' | 'contact'>): Pick<UserRow, 'loginKey' | 'searchText'> {
  return {
    loginKey: login.toLowerCase(),
    searchText: searchTextOf(login, contact.email, contact.firstname, contact.lastname),
  };
}

export function givesPersonalTenants(kind: TenantKind): boolean {
  return kind === TenantKind.CUSTOMER || kind === TenantKind.UNIT;
}

export function newUserRow(fields: UserFields, tenant: Pick<Tenant, 'id' | 'kind'>, now: Timestamp): UserRow {
  return {
    id: randomUUID(),
    version: 1,
    tenantId: tenant.id,
    pendingEmail: null,
    activated: false,
    termsAccepted: false,
    personalTenantId: givesPersonalTenants(tenant.kind) ? randomUUID() : null,
    personalTenantVersion: null,
    personalTenantCreatedAt: null,
    createdAt: now,
    updatedAt: now,
    passwordHash: null,
    totpSecret: null,
    totpStep: 0,
    recoveryCodeHashes: [],
    // Last, because V8 is ten times slower at adding properties after a spread.
    ...fields,
    ...lookupColumns(fields),
  };
}
