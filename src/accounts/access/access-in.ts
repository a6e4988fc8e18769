import { covers } from '../../store/queries/scope';
import type { Tenant } from '../../store/queries/tenant.queries';
import { canManageTenant, type Caller } from './caller';
import { RoleAccess } from './roles';

/** The most that the caller's roles allow in a tenant. One that their account merely names is `NONE`. */
export function accessIn(caller: Caller, tenant: Tenant): RoleAccess {
  if (canManageTenant(caller, tenant)) return RoleAccess.MANAGE;
  return covers(caller.reads, tenant.path) ? RoleAccess.READ : RoleAccess.NONE;
}
