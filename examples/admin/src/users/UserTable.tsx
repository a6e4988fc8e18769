import type { AccountFragment, MfaStatus } from '../generated/graphql';
import { displayName, roleName } from './names';
import { Avatar } from './Avatar';

const MFA_LABELS: Record<MfaStatus, string> = {
  ENABLED: 'On',
  SETUP_REQUIRED: 'To set up',
  DISABLED: 'Off',
  FORCIBLY_DISABLED: 'Exempt',
};

function Status({ user }: { user: AccountFragment }) {
  if (!user.enabled) return <span className="badge dotted">Disabled</span>;
  if (!user.activated) return <span className="badge dotted warning">Pending</span>;
  return <span className="badge dotted good">Active</span>;
}

function UserRow({ user, onOpen }: { user: AccountFragment; onOpen(): void }) {
  const [first, ...others] = user.accessPolicies;
  return (
    <tr>
      <td>
        <div className="person">
          <Avatar user={user} />
          <div>
            <button className="truncated" onClick={onOpen}>
              {displayName(user)}
            </button>
            <span className="quiet truncated">{user.contact.email}</span>
          </div>
        </div>
      </td>
      <td className="wide truncated">{user.login}</td>
      <td className="wide truncated">{user.tenant.name}</td>
      <td className="wide truncated">
        {first ? (
          <span className="badge">{roleName(first.roleId)}</span>
        ) : (
          <span className="quiet">None</span>
        )}
        {others.length > 0 && <span className="quiet"> +{others.length}</span>}
      </td>
      <td className="wide quiet">{MFA_LABELS[user.mfaStatus]}</td>
      <td>
        <Status user={user} />
      </td>
    </tr>
  );
}

export function UserTable({
  users,
  onOpen,
}: {
  users: AccountFragment[];
  onOpen(user: AccountFragment): void;
}) {
  return (
    <table>
      <thead>
        <tr>
          <th>Name</th>
          <th className="wide">Login</th>
          <th className="wide">Tenant</th>
          <th className="wide">Roles</th>
          <th className="wide short">2FA</th>
          <th className="short">Status</th>
        </tr>
      </thead>
      <tbody>
        {users.map((user) => (
          <UserRow key={user.id} user={user} onOpen={() => onOpen(user)} />
        ))}
      </tbody>
    </table>
  );
}
