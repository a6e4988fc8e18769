import { Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import type { Timestamp } from '../clock';
import type { TenantKind } from '../vocabulary';
import { Count, Flag, OptionalText, Text } from './columns';

/** Personal tenants have no row here: they are part of their owner's. */
@Entity('tenants')
@Index('tenants_by_path', ['path', 'id'])
@Index('tenants_by_name', ['nameKey', 'id'])
@Index('tenants_by_parent', ['parentId', 'nameKey', 'id'])
export class TenantRow {
  @PrimaryColumn('text') id!: string;
  @Count() version!: number;
  @OptionalText() @ForeignKey('tenants', 'id', { name: 'tenants_parent' }) parentId!: string | null;
  /** The ids from the root down to this tenant, each followed by a slash. Tenants never move. */
  @Text() path!: string;
  @Text() kind!: TenantKind;
  @Text() name!: string;
  @Text() nameKey!: string;
  @Text() searchText!: string;
  @Flag() enabled!: boolean;
  /** How many tenants on the path, this one included, are disabled. */
  @Count() disabledOnPath!: number;
  /** The setting in force, which is that of `mfaSourceId`. */
  @Flag() mfaEnabled!: boolean;
  @Text() mfaSourceId!: string;
  @Text() createdAt!: Timestamp;
  @Text() updatedAt!: Timestamp;
}
