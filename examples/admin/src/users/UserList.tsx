import { useQuery } from '@apollo/client/react';
import { useState } from 'react';
import {
  UsersDocument,
  type AccountFragment,
  type UserFilter,
  type UsersQueryVariables,
} from '../generated/graphql';
import { LoadFailure } from '../ui/Notice';
import { UserTable } from './UserTable';

const PAGE_SIZE = 10;
const FIRST_PAGE: UsersQueryVariables = { first: PAGE_SIZE };

export function UserList({ filter, onOpen }: { filter: UserFilter; onOpen(user: AccountFragment): void }) {
  // A place in the list belongs to the filter that it was reached under.
  const filterKey = JSON.stringify(filter);
  const [place, setPlace] = useState({ filterKey, page: FIRST_PAGE });
  if (place.filterKey !== filterKey) setPlace({ filterKey, page: FIRST_PAGE });
  const turnTo = (page: UsersQueryVariables) => setPlace({ filterKey, page });

  const { data, previousData, error, refetch } = useQuery(UsersDocument, {
    variables: { filter, ...place.page },
    // Events reload only the page in view, so any other that is in the cache may be out of date.
    fetchPolicy: 'cache-and-network',
  });
  // Everyone on this page has left the list.
  if (data?.users.nodes.length === 0 && place.page !== FIRST_PAGE) turnTo(FIRST_PAGE);

  const users = (data ?? previousData)?.users;
  const failure = <LoadFailure error={error} retry={refetch} />;
  if (!users) return error ? failure : <p className="empty">Loading…</p>;
  const { nodes, totalCount, pageInfo } = users;

  return (
    <>
      {failure}
      {nodes.length ? <UserTable users={nodes} onOpen={onOpen} /> : <p className="empty">No user matches.</p>}
      <nav className="pager" aria-label="Pages">
        <span className="quiet" aria-live="polite">
          {totalCount.toLocaleString('en')} {totalCount === 1 ? 'user' : 'users'}
        </span>
        <button
          disabled={!pageInfo.hasPreviousPage}
          onClick={() => turnTo({ last: PAGE_SIZE, before: pageInfo.startCursor })}
        >
          Previous
        </button>
        <button
          disabled={!pageInfo.hasNextPage}
          onClick={() => turnTo({ first: PAGE_SIZE, after: pageInfo.endCursor })}
        >
          Next
        </button>
      </nav>
    </>
  );
}
