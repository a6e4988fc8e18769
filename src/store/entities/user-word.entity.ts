import { Entity, PrimaryColumn } from 'typeorm';

/** The search index: one row for each word of a user's `searchText`. */
@Entity('user_words', { withoutRowid: true })
export class UserWordRow {
  @PrimaryColumn('text') word!: string;
  @PrimaryColumn('text') userId!: string;
}
