import { useQuery } from '@apollo/client/react';
import { dataOf } from '../api/dataOf';
import { LatestAccountDocument, type AccountFragment, type WorkspaceQuery } from '../generated/graphql';
import { Drawer } from '../ui/Drawer';
import { Notice } from '../ui/Notice';
import { Avatar } from './Avatar';
import { DetailsForm } from './DetailsForm';
import { InvitationPanel } from './InvitationPanel';
import { displayName } from './names';
import { RolesForm } from './RolesForm';
import type { Invitation } from './useInvite';

interface Props {
  user: AccountFragment;
  invitation?: Invitation;
  workspace: WorkspaceQuery;
  onClose(): void;
}

export function UserDrawer({ user: opened, invitation, workspace, onClose }: Props) {
  const { data, previousData, refetch } = useQuery(LatestAccountDocument, {
    variables: { id: opened.id },
    fetchPolicy: 'cache-and-network',
  });
  const user = data?.user ?? previousData?.user ?? opened;
  const reload = async () => (await dataOf(refetch())).user ?? user;
  const manages = user.tenant.callerAccess === 'MANAGE';
  const heading = (
    <div className="person">
      <Avatar user={user} />
      <div>
        <h2 className="truncated">{displayName(user)}</h2>
        <span className="quiet truncated">{user.tenant.name}</span>
      </div>
    </div>
  );

  return (
    <Drawer label={displayName(user)} heading={heading} onClose={onClose}>
      {data?.user === null && (
        <Notice tone="bad">This user has been deleted, or is no longer within your reach.</Notice>
      )}
      {manages && user.enabled && !user.hasPassword && <InvitationPanel user={user} initial={invitation} />}
      <DetailsForm user={user} reload={reload} manages={manages} own={user.id === workspace.me.id} />
      <RolesForm user={user} reload={reload} manages={manages} workspace={workspace} />
    </Drawer>
  );
}
