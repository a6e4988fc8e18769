import { useMutation, useQuery } from '@apollo/client/react';
import { endSession } from './api/session';
import { SignOutDocument, WorkspaceDocument } from './generated/graphql';
import { Brand } from './ui/Brand';
import { LoadFailure } from './ui/Notice';
import { UsersPage } from './users/UsersPage';

export function Workspace() {
  const { data, previousData, error, refetch } = useQuery(WorkspaceDocument);
  const [signOut] = useMutation(SignOutDocument);
  // A reload that fails must not take an open form with it.
  const workspace = data ?? previousData;
  // This browser forgets its tokens even if the service cannot be told.
  const leave = () => signOut().then(endSession, endSession);

  return (
    <>
      <header className="top-bar">
        <Brand />
        <span className="truncated">{workspace?.me.login}</span>
        <button onClick={leave}>Sign out</button>
      </header>
      <main className="workspace">
        {workspace ? <UsersPage workspace={workspace} /> : <LoadFailure error={error} retry={refetch} />}
      </main>
    </>
  );
}
