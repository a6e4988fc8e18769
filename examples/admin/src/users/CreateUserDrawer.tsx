import { useMutation } from '@apollo/client/react';
import { useState } from 'react';
import { dataOf } from '../api/dataOf';
import { useAction, type Fault } from '../api/useAction';
import {
  CreateUserDocument,
  UsersDocument,
  type AccountFragment,
  type TenantChoiceFragment,
} from '../generated/graphql';
import { Checkbox } from '../ui/Checkbox';
import { Drawer } from '../ui/Drawer';
import { Form } from '../ui/Form';
import { Select } from '../ui/Select';
import { DetailFields } from './DetailFields';
import { patchOf, TEXT_NAMES, type Details } from './details';
import { TenantOptions } from './TenantOptions';
import { useInvite, type Invitation } from './useInvite';

const BLANK: Details = {
  firstname: '',
  lastname: '',
  email: '',
  login: '',
  language: 'en',
  title: '',
  phone: '',
  enabled: true,
};

interface Props {
  tenants: TenantChoiceFragment[];
  preferredTenantId: string;
  onCreated(user: AccountFragment, invitation?: Invitation): void;
  onClose(): void;
}

export function CreateUserDrawer({ tenants, preferredTenantId, onCreated, onClose }: Props) {
  const action = useAction();
  const invite = useInvite();
  const [createUser] = useMutation(CreateUserDocument, { refetchQueries: [UsersDocument] });
  const [tenantId, setTenantId] = useState(
    (tenants.find(({ id }) => id === preferredTenantId) ?? tenants[0])?.id ?? '',
  );
  const [values, setValues] = useState(BLANK);
  const [inviting, setInviting] = useState(true);

  async function create(): Promise<Fault[]> {
    const { login, language, email } = values;
    const input = { tenantId, login, language, contact: { ...patchOf(values).contact, email } };
    const { user, userErrors } = (await dataOf(createUser({ variables: { input } }))).createUser;
    if (user) onCreated(user, inviting ? await invite(user.id) : undefined);
    return userErrors;
  }

  return (
    <Drawer label="New user" heading={<h2>New user</h2>} onClose={onClose}>
      <Form action={action} fields={TEXT_NAMES} onSubmit={create}>
        <Select label="Tenant" value={tenantId} onChange={setTenantId}>
          <TenantOptions tenants={tenants} />
        </Select>
        <DetailFields values={values} onChange={(change) => setValues({ ...values, ...change })} />
        <div className="actions">
          <Checkbox label="Send an invitation" checked={inviting} onChange={setInviting} />
          <button className="primary">Create user</button>
        </div>
      </Form>
    </Drawer>
  );
}
