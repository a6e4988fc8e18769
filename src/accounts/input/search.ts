import { wordsOf } from '../../store/words';
import { ErrorCode, refusal } from '../refusal';
import type { Maybe } from './faults';
import { isLongerThan, MAX_TEXT_LENGTH } from './field-rules';

/** The words to look for: none for blank text, and null where nothing can match. */
export function searchWords(search: Maybe<string>): string[] | null {
  if (!search?.trim()) return [];
  if (isLongerThan(search, MAX_TEXT_LENGTH)) {
    throw refusal(
      ErrorCode.INVALID_INPUT,
      ['filter', 'search'],
      `search is too long: use at most ${MAX_TEXT_LENGTH} characters.`,
    );
  }
  const words = wordsOf(search);
  return words.length ? words : null;
}
