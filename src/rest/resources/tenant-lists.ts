import { z } from 'zod';
import type { Caller } from '../../accounts/access/caller';
import { asIds, distinct } from '../../accounts/input/field-rules';
import type { Page, PageRequest } from '../../accounts/paging';
import { ErrorCode, refusal } from '../../accounts/refusal';
import type { Tenant } from '../../store/queries/tenant.queries';
import { tenantToWire, wireId, wireTenant, type WireTenant } from '../../transfer/wire-format';
import { findTenant, type Asker } from '../look-up';
import {
  after,
  MAX_LIMIT,
  nextCursor,
  pageOf,
  pagingAfter,
  pagingTo,
  resumed,
  timestampNow,
} from '../paging';
import type { Paging } from '../paging';
import { commaList, limit } from '../parameters';
import { route } from '../route';
import { withOwnersContact } from './tenants';

const DEFAULT_LIMIT = 5000;
const READ_AT_ONCE = 2000;
const FILTERS = ['uuids', 'parent_id', 'subtree_root_id'] as const;

const tenantQuery = z.object({
  uuids: commaList.optional(),
  parent_id: z.string().optional().describe("This tenant's children."),
  subtree_root_id: z.string().optional().describe('This tenant and all beneath it.'),
  limit: limit(MAX_LIMIT, DEFAULT_LIMIT),
  after,
});
const idList = z.object({ items: z.array(wireId) });

type TenantQuery = z.infer<typeof tenantQuery>;
type TenantPage = Promise<{ items: WireTenant[]; paging: Paging }>;

/** Looked up rather than listed, since a list leaves personal tenants out. */
async function named(asker: Asker, query: TenantQuery, uuids: string[]): TenantPage {
  const ids = distinct(asIds(uuids.map((id) => id.trim())));
  const answers = await Promise.all(ids.map((id) => asker.accounts.tenantDirectory.get(asker.caller, id)));
  const tenants = answers.filter((tenant) => tenant !== null);
  const next = { ...query, uuids: tenants.splice(query.limit ?? DEFAULT_LIMIT).map((tenant) => tenant.id) };
  return {
    items: await Promise.all(tenants.map((tenant) => withOwnersContact(asker, tenant))),
    paging: pagingTo(next.uuids.length ? next : undefined),
  };
}

async function listed(asker: Asker, query: TenantQuery): TenantPage {
  for (const field of ['parent_id', 'subtree_root_id'] as const)
    if (query[field] !== undefined) await findTenant(asker, query[field], field);
  const page = await asker.accounts.tenantDirectory.list(
    asker.caller,
    { parentId: query.parent_id, subtreeRootId: query.subtree_root_id },
    { first: query.limit ?? DEFAULT_LIMIT, after: query.after },
    MAX_LIMIT,
  );
  return { items: page.items.map((tenant) => tenantToWire(tenant)), paging: await pagingAfter(page, query) };
}

/** The platform does not page these lists. */
async function idsInTenant<Item extends { id: string }>(
  call: Asker & { id: string },
  list: (caller: Caller, tenant: Tenant, page: PageRequest, maxSize: number) => Promise<Page<Item>>,
): Promise<z.infer<typeof idList>> {
  const tenant = await findTenant(call, call.id);
  const items: string[] = [];
  for (let cursor: string | undefined; ;) {
    const page = await list(call.caller, tenant, { first: READ_AT_ONCE, after: cursor }, READ_AT_ONCE);
    items.push(...page.items.map((item) => item.id));
    cursor = await nextCursor(page);
    if (!cursor) return { items };
  }
}

export const tenantListRoutes = [
  route({
    name: 'listTenants',
    method: 'GET',
    path: '/api/2/tenants',
    summary: 'List tenants by name, under one filter at most; with uuids, in their order',
    query: tenantQuery,
    reply: pageOf(wireTenant),
    async handle(call) {
      const timestamp = timestampNow(call.accounts);
      const query = resumed(tenantQuery, call.query);
      const [, second] = FILTERS.filter((field) => query[field] !== undefined);
      if (second) throw refusal(ErrorCode.INVALID_INPUT, [second], `Give only one of ${FILTERS.join(', ')}.`);
      return { timestamp, ...(await (query.uuids ? named(call, query, query.uuids) : listed(call, query))) };
    },
  }),
  route({
    name: 'listTenantUserIds',
    method: 'GET',
    path: '/api/2/tenants/{id}/users',
    summary: 'List the ids of all users directly in a tenant',
    reply: idList,
    handle: (call) => idsInTenant(call, (...list) => call.accounts.userDirectory.listIn(...list)),
  }),
  route({
    name: 'listTenantChildIds',
    method: 'GET',
    path: '/api/2/tenants/{id}/children',
    summary: "List the ids of all of a tenant's children",
    reply: idList,
    handle: (call) => idsInTenant(call, (...list) => call.accounts.tenantDirectory.listUnder(...list)),
  }),
];
