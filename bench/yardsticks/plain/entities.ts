import { Field, ID, Int, ObjectType } from 'type-graphql';
import { Column, Entity, PrimaryColumn } from 'typeorm';

const Text = (name?: string) => Column('text', { name, nullable: true });

@ObjectType()
export class Contact {
  @Field() @Text() email!: string;
  @Field({ nullable: true }) @Text() firstname?: string;
  @Field({ nullable: true }) @Text() lastname?: string;
  @Field({ nullable: true }) @Text() address1?: string;
  @Field({ nullable: true }) @Text() address2?: string;
  @Field({ nullable: true }) @Text() city?: string;
  @Field({ nullable: true }) @Text() state?: string;
  @Field({ nullable: true }) @Text() zipcode?: string;
  @Field({ nullable: true }) @Text() country?: string;
  @Field({ nullable: true }) @Text() phone?: string;
  @Field({ nullable: true }) @Text() title?: string;
  @Field({ nullable: true }) @Text() website?: string;
  @Field({ nullable: true }) @Text() fax?: string;
}

@ObjectType()
@Entity('users')
export class User {
  @Field(() => ID) @PrimaryColumn('text') id!: string;
  @Field(() => Int) @Column('integer') version!: number;
  @Field(() => ID) @Text('tenant_id') tenantId!: string;
  @Field() @Text() login!: string;
  @Field() @Column(() => Contact, { prefix: false }) contact!: Contact;
  @Field() @Column() activated!: boolean;
  @Field() @Column() enabled!: boolean;
  @Field() @Column({ name: 'terms_accepted' }) termsAccepted!: boolean;
  @Field() @Column({ name: 'service_account' }) serviceAccount!: boolean;
  @Field() @Text() language!: string;
  @Field(() => [String]) @Column('simple-array') notifications!: string[];
  @Field(() => [String]) @Column('simple-array', { name: 'business_types' }) businessTypes!: string[];
  @Field(() => ID, { nullable: true }) @Text('idp_id') idpId?: string;
  @Field({ nullable: true }) @Text('external_id') externalId?: string;
  @Field(() => ID, { nullable: true }) @Text('personal_tenant_id') personalTenantId?: string;
  @Field() @Text('created_at') createdAt!: string;
  @Field() @Text('updated_at') updatedAt!: string;
  @Column({ name: 'login_key', select: false }) loginKey!: string;
  @Column({ name: 'search_text', select: false }) searchText!: string;
  @Column('integer', { name: 'totp_step', select: false }) totpStep!: number;
  @Column({ name: 'recovery_code_hashes', select: false }) recoveryCodeHashes!: string;
}

@ObjectType()
@Entity('tenants')
export class Tenant {
  @Field(() => ID) @PrimaryColumn('text') id!: string;
  @Field(() => Int) @Column('integer') version!: number;
  @Field(() => ID, { nullable: true }) @Text('parent_id') parentId?: string;
  @Field() @Text() kind!: string;
  @Field() @Text() name!: string;
  @Field() @Column() enabled!: boolean;
}

@ObjectType()
@Entity('access_policies')
export class AccessPolicy {
  @Field(() => ID) @PrimaryColumn('text') id!: string;
  @Field(() => ID) @Text('trustee_id') trusteeId!: string;
  @Field(() => ID) @Text('tenant_id') tenantId!: string;
  @Field() @Text('role_id') roleId!: string;
  @Column('integer') ordinal!: number;
}
