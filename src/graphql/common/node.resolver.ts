import { Ctx, ID, Query, Resolver } from 'type-graphql';
import type { Caller } from '../../accounts/access/caller';
import type { Accounts } from '../../accounts/accounts';
import type { Tenant } from '../../store/queries/tenant.queries';
import type { User } from '../../store/queries/user.queries';
import { callerIn, type Context } from '../context';
import { RequiredArg } from './fields';
import { NodeType } from './node.type';

export async function findNode(
  { userDirectory, tenantDirectory }: Accounts,
  caller: Caller,
  id: string,
): Promise<User | Tenant | null> {
  return (await userDirectory.get(caller, id)) ?? tenantDirectory.get(caller, id);
}

@Resolver()
export class NodeResolver {
  @Query(() => NodeType, {
    nullable: true,
    description: "The user or tenant with this id. Null if there is none within the caller's reach.",
  })
  node(
    @Ctx() context: Context,
    @RequiredArg('id', () => ID, "A user's or a tenant's id.") id: string,
  ): Promise<User | Tenant | null> {
    return findNode(context.accounts, callerIn(context), id);
  }

  @Query(() => [NodeType], {
    nullable: 'items',
    description: 'As `node` for each id, in the same order, with null for each that is not found.',
  })
  nodes(
    @Ctx() context: Context,
    @RequiredArg('ids', () => [ID], 'Ids of users and tenants, in any mix.') ids: string[],
  ): Promise<(User | Tenant | null)[]> {
    const caller = callerIn(context);
    return Promise.all(ids.map((id) => findNode(context.accounts, caller, id)));
  }
}
