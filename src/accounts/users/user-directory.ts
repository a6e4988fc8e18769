import { emptyListing, loadAll, type Projection } from '../../database';
import {
  asId,
  asIds,
  asLoginKey,
  covers,
  emailKeyOf,
  Invalid,
  narrow,
  text,
  UserOrder,
  type Tenant,
  type User,
  type UserParts,
} from '../../model';
import type { UserReading } from '../../store/loaders';
import { listUsersIn } from '../../store/queries/under-tenant.queries';
import type { UserCriteria } from '../../store/queries/user-criteria';
import { listUsers, USER_ORDERINGS, type UserScope } from '../../store/queries/user-list.queries';
import { USER_BY_ID } from '../../store/queries/user.queries';
import { canReadTenant, canReadUser, canReadWithin, type Caller } from '../access/caller';
import { neededForPolicies } from '../access/policy.service';
import type { Core } from '../core';
import type { Maybe } from '../input/faults';
import { searchWords } from '../input/search';
import { paginate, type Page, type PageRequest } from '../paging';
import { ErrorCode, forbidden, UnauthenticatedError } from '../refusal';
import { givesPersonalTenants } from './user-patch';

type Given<T> = { [Name in keyof T]?: Maybe<T[Name]> };

export interface UserFilter extends Given<Omit<UserCriteria, 'words' | 'emailKey'>> {
  tenantId?: Maybe<string>;
  includeSubtenants?: boolean;
  search?: Maybe<string>;
  email?: Maybe<string>;
  /** In place of `externalIds`. */
  externalId?: Maybe<string>;
}

export interface LoginCheck {
  available: boolean;
  reason: ErrorCode | null;
}

const FOR_ACCESS: UserParts = { user: ['id', 'reachPath'], contact: [] };

function isStorable(value: Maybe<string>): boolean {
  return !value || !(text(value) instanceof Invalid);
}

/** Undefined where nothing can match. */
function criteriaOf(filter: UserFilter): UserCriteria | undefined {
  const words = searchWords(filter.search);
  if (!words || ![filter.roleId, filter.idpId, filter.email, filter.originId].every(isStorable))
    return undefined;
  const externalIds = filter.externalId == null ? filter.externalIds : [filter.externalId];
  return {
    words,
    ids: filter.ids ? asIds(filter.ids) : undefined,
    enabled: filter.enabled ?? undefined,
    activated: filter.activated ?? undefined,
    mfaStatus: filter.mfaStatus ?? undefined,
    roleId: filter.roleId ?? undefined,
    notification: filter.notification ?? undefined,
    idpId: filter.idpId == null ? undefined : (asId(filter.idpId) ?? filter.idpId),
    externalIds: externalIds?.filter(isStorable),
    originId: filter.originId ?? undefined,
    updatedSince: filter.updatedSince ?? undefined,
    notSignedInSince: filter.notSignedInSince ?? undefined,
    emailKey: filter.email == null ? undefined : emailKeyOf(filter.email),
  };
}

function wholeScope(caller: Caller): UserScope {
  return {
    subtrees: caller.reads,
    userId: covers(caller.reads, caller.reachPath) ? undefined : caller.userId,
    wide: caller.roles.some(([, , , , kind]) => kind && !givesPersonalTenants(kind)),
  };
}

/** The caller's reach, within `tenant` alone or with all that is beneath it. */
function scopeWithin(caller: Caller, tenant: Tenant, deep: boolean): UserScope {
  if (canReadWithin(caller, tenant)) {
    return deep && tenant.hasChildren
      ? { subtrees: narrow(caller.reads, tenant.reachPath), wide: !givesPersonalTenants(tenant.kind) }
      : { subtrees: [], tenantId: tenant.id };
  }
  const holdsCaller = deep ? caller.reachPath.startsWith(tenant.reachPath) : caller.tenantId === tenant.id;
  return {
    subtrees: deep ? narrow(caller.reads, tenant.reachPath) : [],
    userId: holdsCaller ? caller.userId : undefined,
  };
}

/** Reads users. Whatever is out of the caller's reach is absent. */
export class UserDirectory {
  constructor(private readonly core: Core) {}

  async me(caller: Caller): Promise<User> {
    const user = await this.core.loaders.user(caller.effort, caller.userId);
    if (!user) throw new UnauthenticatedError();
    return user;
  }

  async get(caller: Caller, id: string, parts?: UserParts): Promise<User | null> {
    const { loaders } = this.core;
    const load = parts ? this.readingOf(caller, parts, FOR_ACCESS).byId : loaders.user;
    const userId = asId(id);
    const user = userId && (await load(caller.effort, userId));
    return user && canReadUser(caller, user) ? user : null;
  }

  /** Those that are found, in no particular order. */
  async getAll(caller: Caller, ids: readonly string[]): Promise<User[]> {
    const users = await loadAll(this.core.store, caller.effort, USER_BY_ID, asIds(ids));
    return users.filter((user) => canReadUser(caller, user));
  }

  async getByLogin(caller: Caller, login: string): Promise<User | null> {
    const key = asLoginKey(login);
    const user = key && (await this.core.loaders.userByLoginKey(caller.effort, key));
    return user && canReadUser(caller, user) ? user : null;
  }

  async checkLogin(caller: Caller, login: string): Promise<LoginCheck> {
    if (!caller.manages.length) throw forbidden(null, 'Checking a login needs a managing role.');
    const key = asLoginKey(login);
    if (!key) return { available: false, reason: ErrorCode.INVALID_INPUT };
    const taken = await this.core.loaders.userByLoginKey(caller.effort, key);
    return taken ? { available: false, reason: ErrorCode.LOGIN_TAKEN } : { available: true, reason: null };
  }

  /** With `parts`, the users have no more than those. */
  async list(
    caller: Caller,
    filter: UserFilter,
    order: UserOrder,
    page: PageRequest,
    maxSize?: number,
    parts?: UserParts,
  ): Promise<Page<User>> {
    const criteria = criteriaOf(filter);
    const tenant =
      criteria && filter.tenantId != null ? await this.visibleTenant(caller, filter.tenantId) : null;
    if (!criteria || tenant === undefined)
      return paginate(emptyListing(USER_ORDERINGS[order]), page, maxSize);
    const scope = tenant ? scopeWithin(caller, tenant, filter.includeSubtenants ?? true) : wholeScope(caller);
    const projection = parts && this.projectionOf(caller, parts, order, scope.tenantId ? tenant : null);
    return paginate(
      listUsers(this.core.store, caller.effort, scope, criteria, order, projection),
      page,
      maxSize,
    );
  }

  /** The users directly in a tenant that the caller has read. */
  listIn(caller: Caller, tenant: Tenant, page: PageRequest): Page<User> {
    const { store } = this.core;
    const scope = scopeWithin(caller, tenant, false);
    const listing = scope.tenantId
      ? listUsersIn(store, caller.effort, scope.tenantId)
      : listUsers(store, caller.effort, scope, {}, UserOrder.LOGIN_ASC);
    return paginate(listing, page);
  }

  /** With what the rules themselves will read of those users. */
  private readingOf(caller: Caller, wanted: UserParts, needs: UserParts): UserReading {
    return this.core.loaders.readingOf(
      wanted,
      needs,
      ...(wanted.policies ? [neededForPolicies(caller)] : []),
    );
  }

  /** `home` is the tenant of all the users, if they have one. It is then not read again with each of them. */
  private projectionOf(
    caller: Caller,
    parts: UserParts,
    order: UserOrder,
    home: Tenant | null,
  ): Projection<User> {
    const { needs } = USER_ORDERINGS[order];
    if (!home || !parts.tenant) return this.readingOf(caller, parts, needs).projection;
    const { expressions, decode } = this.readingOf(caller, { ...parts, tenant: undefined }, needs).projection;
    return { expressions, decode: (cells) => Object.assign(decode(cells), { tenant: home }) };
  }

  private async visibleTenant(caller: Caller, tenantId: string): Promise<Tenant | undefined> {
    const id = asId(tenantId);
    const tenant = id && (await this.core.loaders.tenant(caller.effort, id));
    return tenant && canReadTenant(caller, tenant) ? tenant : undefined;
  }
}
