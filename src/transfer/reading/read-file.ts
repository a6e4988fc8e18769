import type { Notes } from '../../accounts/import/findings';
import { OperatorError } from '../../store/errors';
import { readCsv } from '../csv/read-csv';
import { decode } from './decode';
import { readJson } from './json-splitter';
import { after, peek, type Entry } from './source';

const HEAD_LENGTH = 64 * 1024;
/** A title above a CSV header may start with a bracket too. */
const JSON_START = /^\s*(\{|\[\s*([[\]{"]|$))/;

export interface FileOptions {
  encoding?: string;
  /** Each as `column=field`. */
  map?: string[];
}

/** The content settles the format, since standard input has no name, and names lie. */
export async function* readFile(
  bytes: AsyncIterable<Buffer>,
  name: string,
  { encoding, map = [] }: FileOptions,
  notes: Notes,
): AsyncGenerator<Entry[]> {
  const { head: chunks, rest } = await peek(await decode(bytes, notes, encoding), HEAD_LENGTH);
  const head = chunks.join('');
  // An export that failed leaves such a file, and a script must not take that for success.
  if (head.length < HEAD_LENGTH && !head.trim()) throw new OperatorError('The file is empty.');
  if (!JSON_START.test(head) && !/\.(json|jsonl|ndjson)$/i.test(name)) {
    yield* readCsv(head, rest, map, notes);
  } else if (map.length) {
    throw new OperatorError('--map names the columns of a CSV or TSV file, and this is not one.');
  } else {
    yield* readJson(after(head, rest));
  }
}
