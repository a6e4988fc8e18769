const Database = require('better-sqlite3');

const db = new Database(process.env.DATABASE_FILE);
db.pragma('journal_mode = WAL');
db.pragma('synchronous = FULL');

const USER = `id, version, tenant_id AS tenantId, login, activated, enabled, terms_accepted AS termsAccepted,
  service_account AS serviceAccount, language, notifications, business_types AS businessTypes, idp_id AS idpId,
  external_id AS externalId, personal_tenant_id AS personalTenantId, created_at AS createdAt, updated_at AS updatedAt,
  email, firstname, lastname, address1, address2, city, state, zipcode, country, phone, title, website, fax`;
const AMONG = 'IN (SELECT value FROM json_each(?))';
// The plus sign spares SQLite from planning the statement again for each limit that is bound.
const PAGE = 'ORDER BY login_key LIMIT +?';

module.exports = {
  user: db.prepare(`SELECT ${USER} FROM users WHERE id = ?`),
  usersOfTenant: db.prepare(`SELECT ${USER} FROM users WHERE tenant_id = ? ${PAGE}`),
  usersWithWord: db.prepare(
    `SELECT ${USER} FROM users WHERE id IN (SELECT user_id FROM user_words WHERE word >= ? AND word < ?) ${PAGE}`,
  ),
  tenants: db.prepare(
    `SELECT id, version, parent_id AS parentId, kind, name, enabled FROM tenants WHERE id ${AMONG}`,
  ),
  policies: db.prepare(
    `SELECT id, trustee_id AS trusteeId, tenant_id AS tenantId, role_id AS roleId FROM access_policies
    WHERE trustee_id ${AMONG} ORDER BY ordinal`,
  ),
  insertUser: db.prepare(
    `INSERT INTO users (id, version, tenant_id, login, login_key, email, firstname, lastname, phone, personal_tenant_id,
      activated, enabled, terms_accepted, service_account, language, notifications, business_types,
      created_at, updated_at, search_text, totp_step, recovery_code_hashes)
    VALUES (:id, 1, :tenantId, :login, lower(:login), :email, :firstname, :lastname, :phone, :personalTenantId,
      0, 1, 0, 0, 'en', '', '', :now, :now, '', 0, '')
    RETURNING ${USER}`,
  ),
  updateUser: db.prepare(
    `UPDATE users SET version = version + 1, updated_at = :now, email = coalesce(:email, email),
      firstname = coalesce(:firstname, firstname), lastname = coalesce(:lastname, lastname), phone = coalesce(:phone, phone)
    WHERE id = :id AND version = :version
    RETURNING ${USER}`,
  ),
};
