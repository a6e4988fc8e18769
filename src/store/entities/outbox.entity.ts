import { Entity, Index, PrimaryColumn } from 'typeorm';
import type { Timestamp } from '../clock';
import { Count, OptionalText, OwnedBy, Text } from './columns';

/** A sent message keeps its row for a while, without its content, to count towards the hourly cap. */
@Entity('outbox')
@Index('outbox_by_user', ['userId', 'kind', 'createdAt'])
@Index('outbox_by_due_time', ['dueAt'])
export class OutboxRow {
  @PrimaryColumn('text') id!: string;
  @Text() @OwnedBy('users', 'outbox_user') userId!: string;
  @Text() kind!: string;
  /** Sealed with the secret key. Null once sent. */
  @OptionalText() content!: string | null;
  @Count() attempts!: number;
  @Text() createdAt!: Timestamp;
  /** When it is next tried. Null once sent. */
  @OptionalText() dueAt!: Timestamp | null;
}
