import { useMutation } from '@apollo/client/react';
import { InviteUserDocument } from '../generated/graphql';

export interface Invitation {
  /** Why it was not sent. */
  failure?: string;
}

/** Never rejects: a user who has just been created must be shown even if their invitation fails. */
export function useInvite(): (userId: string) => Promise<Invitation> {
  const [invite] = useMutation(InviteUserDocument);
  return (userId) =>
    invite({ variables: { userId } }).then(
      ({ data }) => ({ failure: data?.sendActivationEmail.userErrors[0]?.message }),
      (error: Error) => ({ failure: error.message }),
    );
}
