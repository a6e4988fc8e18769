// The platform's JSON, as the REST routes and the files of import and export spell it.
import { z } from 'zod';
import { Faults } from '../accounts/input/faults';
import { ErrorCode, type FieldPath } from '../accounts/refusal';
import type { UserPatch } from '../accounts/users/user-patch';
import { parseTimestamp, type Timestamp } from '../store/clock';
import type { AccessPolicy } from '../store/queries/policy.queries';
import type { Tenant } from '../store/queries/tenant.queries';
import type { Contact, User } from '../store/queries/user.queries';
import {
  BusinessType,
  CONTACT_FIELDS,
  MfaStatus,
  Notification,
  TenantKind,
  type ContactField,
} from '../store/vocabulary';

/** What clients send for an id that they leave to the server. */
export const ZERO_ID = '00000000-0000-0000-0000-000000000000';

export const wireId = z.string().meta({ format: 'uuid' });
export const wireTime = z.string().meta({ format: 'date-time' });
const lifetime = { created_at: wireTime, updated_at: wireTime, deleted_at: z.null() };

function contactShape<Field>(field: Field): Record<ContactField, Field> {
  return Object.fromEntries(CONTACT_FIELDS.map((name) => [name, field])) as Record<ContactField, Field>;
}

const wireContact = z.object({ ...contactShape(z.string().nullable()), email: z.string() });

export const wirePolicy = z.object({
  id: wireId,
  version: z.int(),
  trustee_id: wireId,
  trustee_type: z.literal('user'),
  issuer_id: wireId.describe('Who gave the role. All zeros where no user did.'),
  tenant_id: wireId,
  role_id: z.string(),
  ...lifetime,
});

export const wireUser = z.object({
  id: wireId,
  version: z.int(),
  tenant_id: wireId,
  login: z.string(),
  contact: wireContact,
  activated: z.boolean(),
  enabled: z.boolean(),
  terms_accepted: z.boolean(),
  ...lifetime,
  language: z.string(),
  idp_id: z.string().nullable(),
  external_id: z.string().nullable(),
  personal_tenant_id: wireId.nullable(),
  business_types: z.array(z.enum(BusinessType)),
  notifications: z.array(z.enum(Notification)),
  mfa_status: z.enum(MfaStatus).describe('forcibly_disabled marks a service account.'),
  access_policies: z.array(wirePolicy).optional(),
});

export const wireTenant = z.object({
  id: wireId,
  version: z.int(),
  name: z.string(),
  kind: z.enum(TenantKind),
  parent_id: wireId.nullable(),
  enabled: z.boolean(),
  ...lifetime,
  owner_id: wireId.nullable().describe('Set on a personal tenant alone.'),
  has_children: z.boolean(),
  mfa_status: z.enum([MfaStatus.ENABLED, MfaStatus.DISABLED]).describe('The setting in force.'),
  contact: wireContact.optional().describe("On a personal tenant: its owner's."),
});

export type WirePolicy = z.infer<typeof wirePolicy>;
export type WireUser = z.infer<typeof wireUser>;
export type WireTenant = z.infer<typeof wireTenant>;

export function timeToWire(timestamp: Timestamp): string {
  return `${timestamp.slice(0, -1)}+00:00`;
}

export function policyToWire(policy: AccessPolicy): WirePolicy {
  const createdAt = timeToWire(policy.createdAt);
  return {
    id: policy.id,
    // A policy is replaced, never changed.
    version: 1,
    trustee_id: policy.trusteeId,
    trustee_type: 'user',
    issuer_id: policy.issuerId ?? ZERO_ID,
    tenant_id: policy.tenantId,
    role_id: policy.roleId,
    created_at: createdAt,
    updated_at: createdAt,
    deleted_at: null,
  };
}

export function userToWire(user: User, policies?: readonly AccessPolicy[]): WireUser {
  return {
    id: user.id,
    version: user.version,
    tenant_id: user.tenantId,
    login: user.login,
    contact: user.contact,
    activated: user.activated,
    enabled: user.enabled,
    terms_accepted: user.termsAccepted,
    created_at: timeToWire(user.createdAt),
    updated_at: timeToWire(user.updatedAt),
    deleted_at: null,
    language: user.language,
    idp_id: user.idpId,
    external_id: user.externalId,
    personal_tenant_id: user.personalTenantId,
    business_types: user.businessTypes,
    notifications: user.notifications,
    mfa_status: user.mfaStatus,
    ...(policies && { access_policies: policies.map(policyToWire) }),
  };
}

export function tenantToWire(tenant: Tenant, ownersContact?: Contact): WireTenant {
  return {
    id: tenant.id,
    version: tenant.version,
    name: tenant.name,
    kind: tenant.kind,
    parent_id: tenant.parentId,
    enabled: tenant.enabled,
    created_at: timeToWire(tenant.createdAt),
    updated_at: timeToWire(tenant.updatedAt),
    deleted_at: null,
    owner_id: tenant.ownerId,
    has_children: tenant.hasChildren,
    mfa_status: tenant.mfaEnabled ? MfaStatus.ENABLED : MfaStatus.DISABLED,
    ...(ownersContact && { contact: ownersContact }),
  };
}

/** Reads a time in any of the platform's spellings. */
export const timeFromWire = z.string().transform((text, context): Timestamp => {
  const timestamp = parseTimestamp(text);
  if (!timestamp) context.addIssue('must be an RFC 3339 time, such as 2019-07-25T07:11:02Z');
  return timestamp ?? z.NEVER;
});

export function idFromWire(id: string | null | undefined): string | undefined {
  return id == null || id === ZERO_ID ? undefined : id;
}

/** Zod would check every item before it checks the length, so a long list is cut short first. */
export function boundedList<Item>(item: z.ZodType<Item>, max: number): z.ZodType<Item[]> {
  return z.preprocess(
    (list) => (Array.isArray(list) ? list.slice(0, max + 1) : list),
    z.array(item).max(max),
  );
}

const MAX_MEMBERS = 100;

/** The fields of a user that can be set. Only their types are checked here: the rules check their values. */
export const wireUserFields = z.object({
  login: z.string().nullish(),
  contact: z.object(contactShape(z.string().nullish())).nullish(),
  enabled: z.boolean().nullish(),
  language: z.string().nullish(),
  notifications: boundedList(z.enum(Notification), MAX_MEMBERS).nullish(),
  business_types: boundedList(z.enum(BusinessType), MAX_MEMBERS).nullish(),
  idp_id: z.string().nullish(),
  external_id: z.string().nullish(),
});

/** Null clears an optional field. Clients also send it for any field they have no value for, so a required one stays. */
export function userPatchFromWire(fields: z.infer<typeof wireUserFields>): UserPatch {
  return {
    login: fields.login ?? undefined,
    contact: { ...fields.contact, email: fields.contact?.email ?? undefined },
    enabled: fields.enabled ?? undefined,
    language: fields.language ?? undefined,
    notifications: fields.notifications ?? undefined,
    businessTypes: fields.business_types ?? undefined,
    idpId: fields.idp_id,
    externalId: fields.external_id,
  };
}

/** A rule's `['input', 'externalId']` is `external_id` on the wire. */
export function fieldToWire(field: FieldPath): string {
  return (field[0] === 'input' ? field.slice(1) : field)
    .join('.')
    .replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  array: 'a list',
  object: 'a JSON object',
};

/** The rest of a sentence that starts with the field's name. It never repeats the value, which may be a secret. */
function reasonFor(issue: z.core.$ZodRawIssue): string {
  if (issue.input == null) return 'is required';
  if (issue.code === 'invalid_type') return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
  if (issue.code === 'invalid_value') return `must be one of: ${issue.values.join(', ')}`;
  const unit = { string: ' characters', array: ' items' }[String(issue.origin)] ?? '';
  if (issue.code === 'too_small') return `must be at least ${issue.minimum}${unit}`;
  return issue.code === 'too_big' ? `must be at most ${issue.maximum}${unit}` : 'is not valid';
}

/** `value` as `schema` reads it, without its unknown keys. Throws a `Refusal` that names each field of the wrong type. */
export function readWire<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value, { error: reasonFor });
  const faults = new Faults();
  for (const { path, message } of result.error?.issues ?? []) {
    const field = path.map(String);
    faults.add(
      ErrorCode.INVALID_INPUT,
      field.length ? field : null,
      `${field.join('.') || 'It'} ${message}.`,
    );
  }
  faults.throwIfAny();
  return result.data as z.output<Schema>;
}
