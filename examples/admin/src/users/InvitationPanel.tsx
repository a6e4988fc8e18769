import { useState } from 'react';
import { useAction } from '../api/useAction';
import type { AccountFragment } from '../generated/graphql';
import { Notice } from '../ui/Notice';
import { useInvite, type Invitation } from './useInvite';

export function InvitationPanel({ user, initial }: { user: AccountFragment; initial?: Invitation }) {
  const { run } = useAction();
  const invite = useInvite();
  const [invitation, setInvitation] = useState(initial);

  if (invitation && !invitation.failure) return <Notice tone="good">An invitation is on its way.</Notice>;
  return (
    <Notice tone={invitation ? 'bad' : 'warning'}>
      {invitation ? `The invitation was not sent. ${invitation.failure} ` : 'This user has no password yet. '}
      <button className="link" onClick={() => run(async () => setInvitation(await invite(user.id)))}>
        Send an invitation
      </button>
    </Notice>
  );
}
