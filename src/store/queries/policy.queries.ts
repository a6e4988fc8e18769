import type { Timestamp } from '../clock';
import type { Reader } from '../connection';
import type { AccessPolicyRow } from '../entities';
import { sql } from '../sql';
import { exists, selectAll, type Projection } from './projection';

export type AccessPolicy = AccessPolicyRow;

// prettier-ignore
const POLICY: Projection<AccessPolicy> = {
  expressions: ['id', 'trustee_id', 'tenant_id', 'role_id', 'ordinal', 'issuer_id', 'created_at'],
  decode: ([id, trusteeId, tenantId, roleId, ordinal, issuerId, createdAt]:
    [string, string, string, string, number, string | null, Timestamp]) =>
    ({ id, trusteeId, tenantId, roleId, ordinal, issuerId, createdAt }),
};

/** Each user's policies come in the order in which they were set. */
export async function policiesOfUsers(db: Reader, userIds: readonly string[]): Promise<AccessPolicy[]> {
  const policies = await selectAll(
    db,
    POLICY,
    sql`access_policies WHERE ${db.dialect.among('trustee_id', userIds)}`,
  );
  return policies.sort((left, right) => left.ordinal - right.ordinal);
}

/** Whether an enabled, activated user other than `userId` holds the role. */
export function hasOtherActiveHolder(db: Reader, roleId: string, userId: string): Promise<boolean> {
  return exists(
    db,
    sql`access_policies p CROSS JOIN users u
      WHERE p.role_id = ${roleId} AND u.id = p.trustee_id AND u.id <> ${userId} AND u.enabled AND u.activated`,
  );
}

export function hasHolderWithPassword(db: Reader, roleId: string): Promise<boolean> {
  return exists(
    db,
    sql`access_policies p CROSS JOIN users u WHERE p.role_id = ${roleId} AND u.id = p.trustee_id AND u.password_hash IS NOT NULL`,
  );
}
