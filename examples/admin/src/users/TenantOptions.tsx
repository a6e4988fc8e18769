import type { TenantChoiceFragment as Tenant } from '../generated/graphql';

/** `top` and all of `tenants` that lie beneath it, each after its parent. */
export function subtree(top: Tenant, tenants: Tenant[]): Tenant[] {
  return [
    top,
    ...tenants.filter(({ parentId }) => parentId === top.id).flatMap((child) => subtree(child, tenants)),
  ];
}

export function TenantOptions({ tenants }: { tenants: Tenant[] }) {
  const byId = new Map(tenants.map((tenant) => [tenant.id, tenant]));
  const depthOf = ({ parentId }: Tenant): number => {
    const parent = byId.get(parentId ?? '');
    return parent ? depthOf(parent) + 1 : 0;
  };
  return tenants
    .filter((tenant) => depthOf(tenant) === 0)
    .flatMap((top) => subtree(top, tenants))
    .map((tenant) => (
      <option key={tenant.id} value={tenant.id}>
        {'\u00a0\u00a0'.repeat(depthOf(tenant)) + tenant.name}
      </option>
    ));
}
