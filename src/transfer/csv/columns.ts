import { CONTACT_FIELDS } from '../../store/vocabulary';

/** The columns of an export, in their order. */
export const EXPORTED_COLUMNS = [
  'login',
  ...CONTACT_FIELDS,
  'enabled',
  'activated',
  'terms_accepted',
  'language',
  'notifications',
  'business_types',
  'mfa_status',
  'idp_id',
  'external_id',
  'tenant_name',
  'tenant_kind',
  'id',
  'version',
  'tenant_id',
  'parent_id',
  'personal_tenant_id',
  'created_at',
  'updated_at',
  'access_policies',
  // An empty cell says nothing, so this one names the fields that hold empty text or an empty list.
  'empty_fields',
] as const;

export const FIELDS = [...EXPORTED_COLUMNS, 'roles', 'disabled'] as const;
export type Field = (typeof FIELDS)[number];

/** Spellings besides the field's own name, as `bare` leaves them. Those after a bar count only if no other is there. */
const SPELLINGS: Partial<Record<Field, string>> = {
  login:
    'username loginname logonname userlogin userlogonname samaccountname accountname | userprincipalname upn uid user',
  email:
    'mail emailaddress mailaddress primaryemail primarysmtpaddress workemail emailaddressrequired useremail emailadresse | email1value',
  firstname: 'givenname forename first firstnamerequired vorname prenom',
  lastname: 'surname familyname sn last lastnamerequired nachname',
  address1: 'addressline1 street streetaddress street1 | address',
  address2: 'addressline2 street2',
  city: 'town locality l',
  state: 'province stateprovince stateorprovince st | region county',
  zipcode: 'zip postalcode postcode zippostalcode ziporpostalcode plz',
  country: 'countryregion countryorregion | co countrycode c',
  phone: 'phonenumber telephone telephonenumber tel officephone workphone businessphone | mobile mobilephone',
  title: 'jobtitle | position',
  website: 'homepage webpage wwwhomepage | url',
  fax: 'faxnumber facsimiletelephonenumber',
  enabled: 'accountenabled isenabled | active isactive',
  disabled: 'accountdisabled isdisabled suspended',
  language: 'preferredlanguage lang | locale',
  external_id: '| sid objectsid',
  id: 'uuid',
  tenant_id: 'tenant tenantuuid',
  parent_id: 'parenttenantid',
  roles: 'roleid roleids',
};

/** Without case, accents, spaces and punctuation; `contact.email` is `email`. */
export function bare(header: string): string {
  return header
    .normalize('NFKD')
    .toLowerCase()
    .replace(/^\s*contact[._]/, '')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export interface Meaning {
  field: Field;
  lastResort: boolean;
}

const MEANINGS = new Map(
  FIELDS.flatMap((field) =>
    `${bare(field)} ${SPELLINGS[field] ?? ''}`
      .split('|')
      .flatMap((words, rank) =>
        (words.match(/\w+/g) ?? []).map((word): [string, Meaning] => [word, { field, lastResort: rank > 0 }]),
      ),
  ),
);

export function meaningOf(header: string): Meaning | undefined {
  return MEANINGS.get(bare(header));
}

/** What a spreadsheet would run as a formula, and what looks as if it had been guarded already. */
const FORMULA = /^'*\s*[=+\-@＝＋－＠]/;

export function guard(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unguard(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}
