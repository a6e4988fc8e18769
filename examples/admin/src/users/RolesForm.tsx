import { useMutation } from '@apollo/client/react';
import { useState } from 'react';
import { dataOf } from '../api/dataOf';
import { useAction, type Fault } from '../api/useAction';
import {
  SetRolesDocument,
  type AccessPolicyInput,
  type AccountFragment,
  type RoleAccess,
  type WorkspaceQuery,
} from '../generated/graphql';
import { Form } from '../ui/Form';
import { Select } from '../ui/Select';
import { roleName } from './names';
import { subtree, TenantOptions } from './TenantOptions';

const GROUPS: Record<RoleAccess, string> = {
  MANAGE: 'Manages users',
  READ: 'Reads users',
  NONE: 'For other services',
};

interface Props {
  user: AccountFragment;
  reload(): Promise<AccountFragment>;
  manages: boolean;
  workspace: WorkspaceQuery;
}

export function RolesForm({ user, reload, manages, workspace }: Props) {
  const action = useAction();
  const [setRoles] = useMutation(SetRolesDocument);
  const [tenantId, setTenantId] = useState(user.tenant.id);
  const [chosen, setChosen] = useState('');

  const held = user.accessPolicies.map(({ roleId, tenant }) => ({ roleId, tenantId: tenant.id }));
  const tenants = subtree(user.tenant, workspace.tenants.nodes);
  const { kind } = tenants.find(({ id }) => id === tenantId) ?? user.tenant;
  const offered = workspace.roles.filter(
    ({ id, tenantKinds }) =>
      tenantKinds.includes(kind) &&
      !held.some((policy) => policy.roleId === id && policy.tenantId === tenantId),
  );
  const roleId = offered.some(({ id }) => id === chosen) ? chosen : '';

  // The whole list is replaced, so the version keeps it from undoing someone else's change.
  async function replace(policies: AccessPolicyInput[]): Promise<Fault[]> {
    const variables = { userId: user.id, version: user.version, policies };
    const { userErrors } = (await dataOf(setRoles({ variables }))).setAccessPolicies;
    if (userErrors[0]?.code !== 'VERSION_CONFLICT') return userErrors;
    await reload();
    return [{ message: 'Someone else has just changed this user. Check their roles, and try again.' }];
  }

  return (
    <Form action={action} onSubmit={() => replace([...held, { roleId, tenantId }])}>
      <h3>Roles</h3>
      <ul className="roles">
        {user.accessPolicies.map(({ id, roleId, tenant }, index) => (
          <li key={id}>
            <span>
              <strong>{roleName(roleId)}</strong> <span className="quiet">on {tenant.name}</span>
            </span>
            {manages && (
              <button
                type="button"
                className="link"
                aria-label={`Remove ${roleName(roleId)} on ${tenant.name}`}
                onClick={() => action.run(() => replace(held.toSpliced(index, 1)))}
              >
                Remove
              </button>
            )}
          </li>
        ))}
        {held.length === 0 && <li className="quiet">No roles yet.</li>}
      </ul>
      {manages && (
        <div className="add-role">
          <Select label="Role" value={roleId} onChange={setChosen}>
            <option value="">Choose…</option>
            {Object.entries(GROUPS).map(([access, label]) => (
              <optgroup key={access} label={label}>
                {offered
                  .filter((role) => role.access === access)
                  .map(({ id }) => (
                    <option key={id} value={id}>
                      {roleName(id)}
                    </option>
                  ))}
              </optgroup>
            ))}
          </Select>
          <Select label="On tenant" value={tenantId} onChange={setTenantId}>
            <TenantOptions tenants={tenants} />
          </Select>
          <button disabled={!roleId}>Add role</button>
        </div>
      )}
    </Form>
  );
}
