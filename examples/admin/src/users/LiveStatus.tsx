import { useLiveUpdates } from '../api/useLiveUpdates';
import type { ChangeFragment } from '../generated/graphql';

const WORDING: Record<string, string> = {
  'user.created': 'was created',
  'user.activated': 'was activated',
  'user.restored': 'was restored',
  'user.policies_changed': 'had their roles changed',
};

function describe({ action, actor, subject }: ChangeFragment): string {
  if (subject?.__typename !== 'User') return '';
  return `${subject.login} ${WORDING[action] ?? 'was changed'}${actor ? ` by ${actor.login}` : ''}`;
}

export function LiveStatus() {
  const { connected, forbidden, latest } = useLiveUpdates();
  if (forbidden) return null;
  return (
    <>
      <span role="status" className={`badge dotted ${connected ? 'good' : 'warning'}`}>
        {connected ? 'Live' : 'Connecting…'}
      </span>
      {latest && <span className="wide quiet truncated">{describe(latest)}</span>}
    </>
  );
}
