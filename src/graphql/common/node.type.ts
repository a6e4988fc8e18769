import { ID, InterfaceType } from 'type-graphql';
import { Required } from './fields';

@InterfaceType('Node', {
  description: 'A user or a tenant, which `node` can fetch by its id alone.',
  resolveType: (value: object) => ('login' in value ? 'User' : 'Tenant'),
})
export abstract class NodeType {
  @Required(() => ID, 'A UUID in lower case. Arguments take it in either case.') id!: string;
}
