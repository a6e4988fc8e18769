import type { UserFields } from './user-patch';

export interface Consequences {
  /** The user's tokens and links die. */
  signsOut: boolean;
  /** The user's links die. */
  newAddress: boolean;
}

/** Either one also drops an address that waits for confirmation, since its link is dead. */
export function consequencesOf(before: UserFields, after: UserFields): Consequences {
  return {
    signsOut: (before.enabled && !after.enabled) || (before.serviceAccount && !after.serviceAccount),
    newAddress: after.contact.email !== before.contact.email,
  };
}
