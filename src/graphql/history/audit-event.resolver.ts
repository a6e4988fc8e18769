import { Args, Ctx, ID, Query, Resolver, Root, Subscription, type SubscribeResolverData } from 'type-graphql';
import type { EventEdge } from '../../accounts/history/history.service';
import type { Page } from '../../accounts/paging';
import type { AuditEvent } from '../../store/queries/audit.queries';
import { OptionalArg } from '../common/fields';
import { callerIn, type Context } from '../context';
import { AuditEventConnection, AuditEventEdge, AuditEventsArgs } from './audit-event.type';

async function subscribe({
  context,
  args,
}: SubscribeResolverData<unknown, { tenantId?: string; after?: string }, Context>): Promise<
  AsyncIterableIterator<EventEdge>
> {
  const leaving = new AbortController();
  const events = await context.accounts.history.follow(callerIn(context), args, leaving.signal);
  const iterator: AsyncIterableIterator<EventEdge> = {
    next: () => events.next(),
    // A generator would not see `return` until the next event came.
    return: () => {
      leaving.abort();
      return events.return();
    },
    [Symbol.asyncIterator]: () => iterator,
  };
  return iterator;
}

@Resolver()
export class AuditEventResolver {
  @Query(() => AuditEventConnection, {
    description:
      "The history within the caller's reach, oldest first. Without a managing or reading role it is the error `FORBIDDEN`.",
  })
  auditEvents(
    @Ctx() context: Context,
    @Args(() => AuditEventsArgs) args: AuditEventsArgs,
  ): Promise<Page<AuditEvent>> {
    return context.accounts.history.list(callerIn(context), args.filter ?? {}, args);
  }

  @Subscription(() => AuditEventEdge, {
    subscribe,
    description:
      'Each event in order, from every instance, over `graphql-ws` with `authorization` in the connection parameters. For managers and readers; it ends with an error when they lose access.',
  })
  auditEventAdded(
    @Root() edge: EventEdge,
    @OptionalArg(
      'tenantId',
      () => ID,
      "Events in this tenant and all beneath it. Left out: the caller's whole reach.",
    )
    _tenantId?: string,
    @OptionalArg(
      'after',
      () => String,
      'Resume after this cursor, with no gap and no repeat. Left out: start from now.',
    )
    _after?: string,
  ): EventEdge {
    return edge;
  }
}
