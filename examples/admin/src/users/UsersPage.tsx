import { useState } from 'react';
import type { AccountFragment, UserFilter, WorkspaceQuery } from '../generated/graphql';
import { CreateUserDrawer } from './CreateUserDrawer';
import { Filters } from './Filters';
import { LiveStatus } from './LiveStatus';
import { UserDrawer } from './UserDrawer';
import { UserList } from './UserList';
import type { Invitation } from './useInvite';

export function UsersPage({ workspace }: { workspace: WorkspaceQuery }) {
  const [filter, setFilter] = useState<UserFilter>({});
  const [creating, setCreating] = useState(false);
  const [opened, setOpened] = useState<{ user: AccountFragment; invitation?: Invitation }>();
  const tenants = workspace.tenants.nodes;
  const managed = tenants.filter((tenant) => tenant.callerAccess === 'MANAGE');

  return (
    <>
      <div className="page-head">
        <h1>Users</h1>
        <LiveStatus />
        {managed.length > 0 && (
          <button className="primary" onClick={() => setCreating(true)}>
            New user
          </button>
        )}
      </div>
      <div className="card">
        <Filters tenants={tenants} onChange={setFilter} />
        <UserList filter={filter} onOpen={(user) => setOpened({ user })} />
      </div>
      {creating && (
        <CreateUserDrawer
          tenants={managed}
          preferredTenantId={filter.tenantId ?? workspace.me.tenantId}
          onClose={() => setCreating(false)}
          onCreated={(user, invitation) => {
            setCreating(false);
            setOpened({ user, invitation });
          }}
        />
      )}
      {opened && <UserDrawer {...opened} workspace={workspace} onClose={() => setOpened(undefined)} />}
    </>
  );
}
