import { randomUUID } from 'node:crypto';
import type DataLoader from 'dataloader';
import { Arg, Ctx, FieldResolver, ID, Int, Mutation, Query, Resolver, Root } from 'type-graphql';
import { Raw, type FindOptionsWhere, type Repository } from 'typeorm';
import { AccessPolicy, Tenant, User } from './entities';
import { CreateUserInput, UpdateUserInput, UserConnection, UserFilter, UserPayload } from './types';

export interface Context {
  users: Repository<User>;
  tenantLoader: DataLoader<string, Tenant | undefined>;
  policyLoader: DataLoader<string, AccessPolicy[]>;
}

@Resolver(() => User)
export class UserResolver {
  @Query(() => User, { nullable: true })
  user(@Ctx() { users }: Context, @Arg('id', () => ID) id: string) {
    return users.findOneBy({ id });
  }

  @Query(() => UserConnection)
  async users(
    @Ctx() { users }: Context,
    @Arg('first', () => Int) first: number,
    @Arg('filter', { nullable: true }) filter?: UserFilter,
  ) {
    const where: FindOptionsWhere<User> = {};
    if (filter?.tenantId) where.tenantId = filter.tenantId;
    if (filter?.search) {
      const from = filter.search.toLowerCase();
      const matching = 'SELECT user_id FROM user_words WHERE word >= :from AND word < :to';
      where.id = Raw((id) => `${id} IN (${matching})`, { from, to: `${from}~` });
    }
    const found = await users.find({ where, order: { loginKey: 'ASC' }, take: first + 1 });
    return { nodes: found.slice(0, first), pageInfo: { hasNextPage: found.length > first } };
  }

  @Mutation(() => UserPayload)
  async createUser(@Ctx() { users }: Context, @Arg('input') input: CreateUserInput) {
    const now = new Date().toISOString();
    // prettier-ignore
    const user = users.create({
      ...input, id: randomUUID(), version: 1, loginKey: input.login.toLowerCase(), personalTenantId: randomUUID(),
      activated: false, enabled: true, termsAccepted: false, serviceAccount: false, language: 'en',
      notifications: [], businessTypes: [], createdAt: now, updatedAt: now,
      searchText: '', totpStep: 0, recoveryCodeHashes: '',
    });
    await users.insert(user);
    return { user, userErrors: [] };
  }

  @Mutation(() => UserPayload)
  async updateUser(
    @Ctx() { users }: Context,
    @Arg('id', () => ID) id: string,
    @Arg('version', () => Int) version: number,
    @Arg('input') { contact }: UpdateUserInput,
  ) {
    const values = { contact, version: version + 1, updatedAt: new Date().toISOString() };
    const { affected } = await users.update({ id, version }, values);
    if (!affected) return { user: null, userErrors: [{ code: 'VERSION_CONFLICT' }] };
    return { user: await users.findOneBy({ id }), userErrors: [] };
  }

  @FieldResolver(() => Tenant)
  tenant(@Root() user: User, @Ctx() { tenantLoader }: Context) {
    return tenantLoader.load(user.tenantId);
  }

  @FieldResolver(() => [AccessPolicy])
  accessPolicies(@Root() user: User, @Ctx() { policyLoader }: Context) {
    return policyLoader.load(user.id);
  }
}
