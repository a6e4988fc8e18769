import { Column, Entity, Index, PrimaryGeneratedColumn } from 'typeorm';
import type { Timestamp } from '../clock';
import type { AuditSubjectType } from '../vocabulary';
import { OptionalText, Text } from './columns';

export interface FieldChange {
  field: string;
  from: string | null;
  to: string | null;
}

/** History outlives its subjects, so it has no foreign keys and keeps the tenant's path. */
@Entity('audit_events')
@Index('audit_events_by_tenant', ['tenantPath', 'seq'])
@Index('audit_events_by_subject', ['subjectId', 'seq'])
@Index('audit_events_by_actor', ['actorId', 'seq'])
@Index('audit_events_by_time', ['occurredAt'])
export class AuditEventRow {
  /** Given under the write lock, so it rises in commit order. */
  @PrimaryGeneratedColumn('increment') seq?: number;
  @Text() id!: string;
  @Text() occurredAt!: Timestamp;
  @Text() action!: string;
  @OptionalText() actorId!: string | null;
  @OptionalText() actorClientId!: string | null;
  @Text() subjectType!: AuditSubjectType;
  @Text() subjectId!: string;
  @Text() tenantId!: string;
  @Text() tenantPath!: string;
  @Column('simple-json') changes!: FieldChange[];
}
