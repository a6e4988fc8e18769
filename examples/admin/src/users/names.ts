import type { AccountFragment } from '../generated/graphql';

export function displayName({ login, contact }: AccountFragment): string {
  return [contact.firstname, contact.lastname].join(' ').trim() || login;
}

/** `company_admin` reads "Company admin". */
export function roleName(roleId: string): string {
  return roleId.charAt(0).toUpperCase() + roleId.slice(1).replaceAll('_', ' ');
}
