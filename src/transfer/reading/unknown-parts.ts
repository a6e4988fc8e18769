// The platform has keys and values that we do not store, and keeps adding more. They are left out, and reported.
import { BusinessType, CONTACT_FIELDS, MfaStatus, Notification } from '../../store/vocabulary';
import { wirePolicy, wireTenant, wireUser } from '../wire-format';
import { isObject } from './source';

type Note = (text: string) => void;

const KNOWN_KEYS = {
  user: new Set(Object.keys(wireUser.shape)),
  tenant: new Set(Object.keys(wireTenant.shape).filter((key) => key !== 'contact')),
  contact: new Set<string>(CONTACT_FIELDS),
  policy: new Set(Object.keys(wirePolicy.shape)),
};

const LISTS = Object.entries({
  notifications: new Set<unknown>(Object.values(Notification)),
  business_types: new Set<unknown>(Object.values(BusinessType)),
});
const STATUSES = new Set<unknown>(Object.values(MfaStatus));

export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function noteUnknownKeys(type: keyof typeof KNOWN_KEYS, value: unknown, note: Note): void {
  if (!isObject(value)) return;
  for (const key in value)
    if (!KNOWN_KEYS[type].has(key)) note(`The ${type} key ${quoted(key)} is not stored.`);
  if (type !== 'user') return;
  noteUnknownKeys('contact', value.contact, note);
  if (Array.isArray(value.access_policies))
    for (const policy of value.access_policies) noteUnknownKeys('policy', policy, note);
}

/** Also drops the policies that the platform marks as deleted, which must give no rights here. */
export function dropUnknownValues(record: Record<string, unknown>, note: Note): void {
  const keeps = (key: string, known: Set<unknown>, value: unknown): boolean => {
    if (typeof value !== 'string' || known.has(value)) return true;
    note(`The value ${quoted(value)} of ${key} is not known, and was left out.`);
    return false;
  };
  for (const [key, known] of LISTS) {
    const list = record[key];
    if (Array.isArray(list)) record[key] = list.filter((value) => keeps(key, known, value));
  }
  if (!keeps('mfa_status', STATUSES, record.mfa_status)) delete record.mfa_status;
  if (!Array.isArray(record.access_policies)) return;
  record.access_policies = record.access_policies.filter((policy) => {
    const deleted = isObject(policy) && !!policy.deleted_at;
    if (deleted) note('A deleted policy was left out.');
    return !deleted;
  });
}
