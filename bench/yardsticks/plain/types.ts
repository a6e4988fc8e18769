import { Field, ID, InputType, ObjectType } from 'type-graphql';
import { User } from './entities';

@InputType()
export class UserFilter {
  @Field(() => ID, { nullable: true }) tenantId?: string;
  @Field({ nullable: true }) search?: string;
}

@InputType()
class ContactInput {
  @Field({ nullable: true }) email?: string;
  @Field({ nullable: true }) firstname?: string;
  @Field({ nullable: true }) lastname?: string;
  @Field({ nullable: true }) phone?: string;
}

@InputType()
export class CreateUserInput {
  @Field(() => ID) tenantId!: string;
  @Field() login!: string;
  @Field() contact!: ContactInput;
}

@InputType()
export class UpdateUserInput {
  @Field() contact!: ContactInput;
}

@ObjectType()
class PageInfo {
  @Field() hasNextPage!: boolean;
}

@ObjectType()
export class UserConnection {
  @Field(() => [User]) nodes!: User[];
  @Field() pageInfo!: PageInfo;
}

@ObjectType()
class UserError {
  @Field() code!: string;
}

@ObjectType()
export class UserPayload {
  @Field(() => User, { nullable: true }) user!: User | null;
  @Field(() => [UserError]) userErrors!: UserError[];
}
