import type { MigrationInterface, QueryRunner } from 'typeorm';

function foreignKey(name: string, column: string, table: string, onDelete: string): string {
  return `CONSTRAINT "${name}" FOREIGN KEY ("${column}") REFERENCES "${table}" ("id") ON DELETE ${onDelete} ON UPDATE NO ACTION`;
}

function tables(postgres: boolean): Record<string, string> {
  const optional = postgres ? 'text COLLATE "C"' : 'text';
  const text = `${optional} NOT NULL`;
  const flag = 'boolean NOT NULL';
  const count = 'integer NOT NULL';
  const sequence = postgres ? 'bigserial PRIMARY KEY' : 'integer PRIMARY KEY AUTOINCREMENT NOT NULL';
  const clustered = postgres ? '' : 'WITHOUT ROWID';
  return {
    meta: `("name" ${text} PRIMARY KEY, "value" ${text})`,
    tenants: `(
      "id" ${text} PRIMARY KEY, "version" ${count}, "parent_id" ${optional}, "path" ${text}, "kind" ${text},
      "name" ${text}, "name_key" ${text}, "search_text" ${text}, "enabled" ${flag}, "disabled_on_path" ${count},
      "mfa_enabled" ${flag}, "mfa_source_id" ${text}, "created_at" ${text}, "updated_at" ${text},
      ${foreignKey('tenants_parent', 'parent_id', 'tenants', 'NO ACTION')})`,
    users: `(
      "id" ${text} PRIMARY KEY, "version" ${count}, "tenant_id" ${text}, "login" ${text}, "login_key" ${text},
      "email" ${text}, "firstname" ${optional}, "lastname" ${optional}, "address1" ${optional},
      "address2" ${optional}, "city" ${optional}, "state" ${optional}, "zipcode" ${optional},
      "country" ${optional}, "phone" ${optional}, "title" ${optional}, "website" ${optional}, "fax" ${optional},
      "pending_email" ${optional}, "activated" ${flag}, "enabled" ${flag}, "terms_accepted" ${flag},
      "service_account" ${flag}, "language" ${text}, "notifications" ${text}, "business_types" ${text},
      "idp_id" ${optional}, "external_id" ${optional}, "personal_tenant_id" ${optional},
      "personal_tenant_version" integer, "personal_tenant_created_at" ${optional},
      "created_at" ${text}, "updated_at" ${text}, "search_text" ${text}, "password_hash" ${optional},
      "totp_secret" ${optional}, "totp_step" ${count}, "recovery_code_hashes" ${text},
      ${foreignKey('users_tenant', 'tenant_id', 'tenants', 'NO ACTION')})`,
    user_words: `("word" ${text}, "user_id" ${text}, PRIMARY KEY ("word", "user_id")) ${clustered}`,
    access_policies: `(
      "trustee_id" ${text}, "tenant_id" ${text}, "role_id" ${text}, "id" ${text}, "ordinal" ${count},
      "issuer_id" ${optional}, "created_at" ${text},
      ${foreignKey('access_policies_trustee', 'trustee_id', 'users', 'CASCADE')},
      PRIMARY KEY ("trustee_id", "tenant_id", "role_id")) ${clustered}`,
    deleted_users: `(
      "id" ${text} PRIMARY KEY, "tenant_id" ${text}, "deleted_at" ${text}, "remains" ${text},
      ${foreignKey('deleted_users_tenant', 'tenant_id', 'tenants', 'CASCADE')})`,
    api_clients: `(
      "id" ${text} PRIMARY KEY, "user_id" ${text}, "name" ${text}, "secret_hash" ${text}, "created_at" ${text},
      ${foreignKey('api_clients_user', 'user_id', 'users', 'CASCADE')})`,
    tokens: `(
      "hash" ${text} PRIMARY KEY, "kind" ${text}, "user_id" ${text}, "session_id" ${text}, "client_id" ${optional},
      "signed_in_at" ${optional}, "passed_mfa" ${flag}, "replaced_at" ${optional}, "pending_secret" ${optional},
      "access_hash" ${optional}, "expires_at" ${text},
      ${foreignKey('tokens_user', 'user_id', 'users', 'CASCADE')},
      ${foreignKey('tokens_client', 'client_id', 'api_clients', 'CASCADE')})`,
    failed_attempts: `(
      "id" ${text} PRIMARY KEY, "login_hash" ${text}, "address_hash" ${text}, "from_known_address" ${flag},
      "expires_at" ${text})`,
    known_addresses: `(
      "user_id" ${text}, "address_hash" ${text},
      ${foreignKey('known_addresses_user', 'user_id', 'users', 'CASCADE')},
      PRIMARY KEY ("user_id", "address_hash"))`,
    outbox: `(
      "id" ${text} PRIMARY KEY, "user_id" ${text}, "kind" ${text}, "content" ${optional}, "attempts" ${count},
      "created_at" ${text}, "due_at" ${optional},
      ${foreignKey('outbox_user', 'user_id', 'users', 'CASCADE')})`,
    audit_events: `(
      "seq" ${sequence}, "id" ${text}, "occurred_at" ${text}, "action" ${text}, "actor_id" ${optional},
      "actor_client_id" ${optional}, "subject_type" ${text}, "subject_id" ${text}, "tenant_id" ${text},
      "tenant_path" ${text}, "changes" ${text})`,
  };
}

const INDEXES = [
  'INDEX tenants_by_path ON tenants (path, id)',
  'INDEX tenants_by_name ON tenants (name_key, id)',
  'INDEX tenants_by_parent ON tenants (parent_id, name_key, id)',
  'UNIQUE INDEX users_by_login ON users (login_key)',
  'INDEX users_by_creation ON users (created_at, id)',
  'INDEX users_by_update ON users (updated_at)',
  'INDEX users_by_tenant_login ON users (tenant_id, login_key)',
  'INDEX users_by_tenant_creation ON users (tenant_id, created_at, id)',
  'UNIQUE INDEX users_by_personal_tenant ON users (personal_tenant_id)',
  'INDEX users_by_external_id ON users (external_id, tenant_id) WHERE external_id IS NOT NULL',
  'INDEX users_by_idp ON users (idp_id, login_key) WHERE idp_id IS NOT NULL',
  'INDEX users_disabled ON users (login_key) WHERE enabled = FALSE',
  'UNIQUE INDEX access_policies_by_id ON access_policies (id)',
  'INDEX access_policies_by_tenant ON access_policies (tenant_id)',
  'INDEX access_policies_by_role ON access_policies (role_id, trustee_id)',
  'INDEX deleted_users_by_tenant ON deleted_users (tenant_id)',
  'INDEX deleted_users_by_time ON deleted_users (deleted_at)',
  'INDEX api_clients_by_user ON api_clients (user_id)',
  'INDEX tokens_by_user ON tokens (user_id, kind)',
  'INDEX tokens_by_session ON tokens (session_id)',
  'INDEX tokens_by_client ON tokens (client_id)',
  'INDEX tokens_by_expiry ON tokens (expires_at)',
  'INDEX failed_attempts_by_login ON failed_attempts (login_hash, expires_at)',
  'INDEX failed_attempts_by_address ON failed_attempts (address_hash, expires_at)',
  'INDEX failed_attempts_by_expiry ON failed_attempts (expires_at)',
  'INDEX outbox_by_user ON outbox (user_id, kind, created_at)',
  'INDEX outbox_by_due_time ON outbox (due_at)',
  'INDEX audit_events_by_tenant ON audit_events (tenant_path, seq)',
  'INDEX audit_events_by_subject ON audit_events (subject_id, seq)',
  'INDEX audit_events_by_actor ON audit_events (actor_id, seq)',
  'INDEX audit_events_by_time ON audit_events (occurred_at)',
];

export class CreateTables1797811200000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    for (const [name, definition] of Object.entries(tables(runner.connection.options.type === 'postgres'))) {
      await runner.query(`CREATE TABLE "${name}" ${definition}`);
    }
    for (const index of INDEXES) await runner.query(`CREATE ${index}`);
  }

  async down(runner: QueryRunner): Promise<void> {
    for (const name of Object.keys(tables(false)).reverse()) await runner.query(`DROP TABLE "${name}"`);
  }
}
