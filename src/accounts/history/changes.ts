import type { FieldChange } from '../../store/entities';
import type { Tenant } from '../../store/queries/tenant.queries';
import type { User } from '../../store/queries/user.queries';
import { CONTACT_FIELDS } from '../../store/vocabulary';
import type { Grant } from '../access/policy-rules';

type Value = string | boolean | readonly string[] | null;
/** How to read each field, by its GraphQL path. */
type Fields<Subject> = readonly (readonly [path: string, read: (subject: Subject) => Value])[];

const USER_FIELDS = [
  'login',
  'pendingEmail',
  'enabled',
  'activated',
  'termsAccepted',
  'serviceAccount',
  'language',
  'notifications',
  'businessTypes',
  'idpId',
  'externalId',
] as const;

type TrackedUser = Pick<User, (typeof USER_FIELDS)[number] | 'contact'>;
type TrackedTenant = Pick<Tenant, 'name' | 'kind' | 'parentId' | 'enabled' | 'mfaEnabled'>;

const USER: Fields<TrackedUser> = [
  ...USER_FIELDS.map((field) => [field, (user: TrackedUser): Value => user[field]] as const),
  ...CONTACT_FIELDS.map(
    (field) => [`contact.${field}`, (user: TrackedUser): Value => user.contact[field]] as const,
  ),
];

const TENANT: Fields<TrackedTenant> = [
  ['name', (tenant): Value => tenant.name],
  ['kind', (tenant): Value => tenant.kind.toUpperCase()],
  ['parentId', (tenant): Value => tenant.parentId],
  ['enabled', (tenant): Value => tenant.enabled],
  ['mfaEnabled', (tenant): Value => tenant.mfaEnabled],
];

/** Lists hold enum values, which history spells as GraphQL does. */
function written(value: Value): string | null {
  if (value === null) return null;
  return typeof value === 'object' ? JSON.stringify(value).toUpperCase() : String(value);
}

function changesBetween<Subject>(
  fields: Fields<Subject>,
  before: Subject | null,
  after: Subject,
): FieldChange[] {
  const changes: FieldChange[] = [];
  for (const [field, read] of fields) {
    const [from, to] = [before ? written(read(before)) : null, written(read(after))];
    if (from !== to) changes.push({ field, from, to });
  }
  return changes;
}

export function userChanges(before: TrackedUser | null, after: TrackedUser): FieldChange[] {
  return changesBetween(USER, before, after);
}

export function tenantChanges(before: TrackedTenant | null, after: TrackedTenant): FieldChange[] {
  return changesBetween(TENANT, before, after);
}

export function policiesChange(before: readonly Grant[], after: readonly Grant[]): FieldChange {
  const list = (grants: readonly Grant[]): string =>
    JSON.stringify(grants.map(({ roleId, tenantId }) => ({ roleId, tenantId })));
  return { field: 'accessPolicies', from: list(before), to: list(after) };
}
