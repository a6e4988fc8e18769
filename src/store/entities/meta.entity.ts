import { Entity, PrimaryColumn } from 'typeorm';
import { Text } from './columns';

/** Facts about the store as a whole. */
@Entity('meta')
export class MetaRow {
  @PrimaryColumn('text') name!: string;
  @Text() value!: string;
}
