import DataLoader from 'dataloader';
import type { Reader } from './connection';
import { clientsOfUsers, type ApiClient } from './queries/api-client.queries';
import { BEARER_BY_HASH, type Bearer } from './queries/bearer.queries';
import { policiesOfUsers, type AccessPolicy } from './queries/policy.queries';
import { TENANT_BY_ID, type Tenant } from './queries/tenant.queries';
import { USER_BY_ID, USER_BY_LOGIN_KEY, type User } from './queries/user.queries';
import type { Lookup } from './read-ahead';

/** They check no access: the rules do that with what they return. */
export interface Loaders {
  bearer: DataLoader<string, Bearer | undefined>;
  user: DataLoader<string, User | undefined>;
  userByLoginKey: DataLoader<string, User | undefined>;
  tenant: DataLoader<string, Tenant | undefined>;
  policiesOfUser: DataLoader<string, AccessPolicy[]>;
  clientsOfUser: DataLoader<string, ApiClient[]>;
}

/**
 * One set of loaders serves all requests, so one statement answers every request of a turn of the event loop.
 * They keep no cache and a batch is read after its last key joins, so no answer is older than its question.
 */
const SHARED = { cache: false, batchScheduleFn: (dispatch: () => void): void => void setImmediate(dispatch) };

export function createLoaders(db: Reader): Loaders {
  function one<Item>({ fetch, keyOf }: Lookup<Item>): DataLoader<string, Item | undefined> {
    return new DataLoader(async (keys) => {
      const found = new Map<string, Item>();
      for (const item of await fetch(db, [...new Set(keys)])) found.set(keyOf(item), item);
      return keys.map((key) => found.get(key));
    }, SHARED);
  }

  function many<Item>({ fetch, keyOf }: Lookup<Item>): DataLoader<string, Item[]> {
    return new DataLoader(async (keys) => {
      const found = new Map(keys.map((key): [string, Item[]] => [key, []]));
      for (const item of await fetch(db, [...found.keys()])) found.get(keyOf(item))?.push(item);
      return keys.map((key) => found.get(key) ?? []);
    }, SHARED);
  }

  return {
    bearer: one(BEARER_BY_HASH),
    user: one(USER_BY_ID),
    userByLoginKey: one(USER_BY_LOGIN_KEY),
    tenant: one(TENANT_BY_ID),
    policiesOfUser: many({ fetch: policiesOfUsers, keyOf: (policy) => policy.trusteeId }),
    clientsOfUser: many({ fetch: clientsOfUsers, keyOf: (client) => client.userId }),
  };
}
