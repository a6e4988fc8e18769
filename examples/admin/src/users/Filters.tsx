import { useEffect, useState } from 'react';
import type { TenantChoiceFragment, UserFilter } from '../generated/graphql';
import { Select } from '../ui/Select';
import { TenantOptions } from './TenantOptions';

const TYPING_PAUSE_MS = 200;

const STATUSES: Record<string, UserFilter> = {
  Active: { enabled: true, activated: true },
  Pending: { enabled: true, activated: false },
  Disabled: { enabled: false },
};

export function Filters({
  tenants,
  onChange,
}: {
  tenants: TenantChoiceFragment[];
  onChange(filter: UserFilter): void;
}) {
  const [search, setSearch] = useState('');
  const [tenantId, setTenantId] = useState('');
  const [status, setStatus] = useState('');

  useEffect(() => {
    const filter = { search: search || undefined, tenantId: tenantId || undefined, ...STATUSES[status] };
    const timer = setTimeout(onChange, TYPING_PAUSE_MS, filter);
    return () => clearTimeout(timer);
  }, [search, tenantId, status, onChange]);

  return (
    <div className="filters" role="search">
      <input
        type="search"
        aria-label="Search"
        placeholder="Search by name, login or e-mail"
        value={search}
        onChange={(event) => setSearch(event.target.value)}
      />
      <Select label="Filter by tenant" hideLabel value={tenantId} onChange={setTenantId}>
        <option value="">All tenants</option>
        <TenantOptions tenants={tenants} />
      </Select>
      <Select label="Filter by status" hideLabel value={status} onChange={setStatus}>
        <option value="">Any status</option>
        {Object.keys(STATUSES).map((name) => (
          <option key={name}>{name}</option>
        ))}
      </Select>
    </div>
  );
}
