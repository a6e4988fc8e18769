import { isDeepStrictEqual } from 'node:util';
import { asId } from '../../accounts/input/field-rules';
import { CONTACT_FIELDS } from '../../store/vocabulary';
import type { Entry } from '../reading/source';
import { quoted } from '../reading/unknown-parts';
import { bare, unguard, type Field } from './columns';
import type { Header } from './header';

type Wire = Record<string, unknown>;
type Fault = (field: string, message: string) => undefined;

/** With the words that spreadsheets in other languages write for TRUE and FALSE. */
const YES = /^(true|yes|y|t|1|on|enabled|active|wahr|vrai|verdadero|vero|waar|verdadeiro|ja|oui)$/i;
const NO = /^(false|no|n|f|0|off|disabled|inactive|falsch|faux|falso|onwaar|nein|non)$/i;
const CONTACT = new Set<string>(CONTACT_FIELDS);
const LISTS = new Set<string>(['notifications', 'business_types']);
const TENANT_FIELDS = new Set<Field>(['id', 'version', 'enabled', 'mfa_status', 'created_at', 'updated_at']);
const ONLY_TENANT_FIELDS = new Set<Field>(['tenant_name', 'tenant_kind', 'parent_id']);
const CAN_BE_EMPTY = new Set<string>([...CONTACT, ...LISTS, 'idp_id', 'external_id']);

function wordsIn(cell: string): string[] {
  return cell.match(/[^\s,;|[\]"']+/g) ?? [];
}

function flag(field: Field, cell: string, fault: Fault): boolean | undefined {
  if (YES.test(cell) || NO.test(cell)) return YES.test(cell);
  return fault(field, `${quoted(cell)} is neither yes nor no. Write yes, no, true, false, 1 or 0.`);
}

function policiesIn(cell: string, fault: Fault): unknown {
  try {
    return JSON.parse(cell);
  } catch {
    return fault(
      'access_policies',
      'This is not a JSON list. For plain role names, call the column "roles".',
    );
  }
}

/** The key in the wire format, and the value. */
function toWire(field: Field, cell: string, column: string, fault: Fault): [string, unknown] {
  switch (field) {
    case 'enabled':
    case 'activated':
    case 'terms_accepted':
      return [field, flag(field, cell, fault)];
    case 'disabled':
      return ['enabled', !flag(field, cell, fault)];
    case 'notifications':
    case 'business_types':
      return [field, wordsIn(cell.toLowerCase())];
    case 'roles':
      return ['access_policies', wordsIn(cell).map((role) => ({ role_id: role }))];
    case 'access_policies':
      return [field, policiesIn(cell, fault)];
    case 'version':
      return [field, /^\d+(\.0+)?$/.test(cell) ? Number(cell) : cell];
    case 'mfa_status':
      return [field, cell.toLowerCase()];
    case 'tenant_kind':
      return ['kind', cell.toLowerCase()];
    case 'tenant_name':
      return ['name', cell];
    case 'id':
      if (asId(cell.trim())) return [field, cell];
      return [
        field,
        fault(
          field,
          `This is not a UUID. To keep another system's ids, pass --map ${quoted(`${column}=external_id`)}.`,
        ),
      ];
    case 'created_at':
    case 'updated_at':
      if (/^\d{4}-/.test(cell))
        return [field, cell.replace(/^[\d-]{10}$/, '$&T00:00').replace(/[T ]\d\d:\d\d$/, '$&:00')];
      return [
        field,
        fault(
          field,
          `${quoted(cell)} can be read in more than one way. Write it like 2024-01-31T09:30:00Z, or leave the column out with --map ${quoted(`${column}=`)}.`,
        ),
      ];
    default:
      return [field, cell];
  }
}

/** Turns the rows under one header into records of the wire format. */
export class RowReader {
  /** An export's cells are taken to the letter. Other files have stray spaces, and Excel's `="007"`. */
  readonly exact: boolean;

  constructor(private readonly header: Header) {
    this.exact = header.columns.has('empty_fields');
  }

  /** Undefined for a row that holds no record. */
  read(row: string[], line: number): Entry | undefined {
    const { names, columns } = this.header;
    if (row.every((cell) => !cell.trim()) || this.repeatsHeader(row)) return undefined;
    const faults: Entry['faults'] = [];
    if (row.slice(names.length).some((cell) => cell.trim())) {
      const message = `This row has ${row.length} cells, and the header has ${names.length}. Put quotes round a cell that holds the separator.`;
      return { line, faults: [{ message }] };
    }
    const fault: Fault = (field, message) => void faults.push({ field, message });
    const cells = new Map(
      [...columns].map(([field, indexes]) => [field, this.cellOf(row, field, indexes, fault)]),
    );
    const isTenant =
      !cells.get('login') && !cells.get('email') && !!(cells.get('tenant_kind') || cells.get('tenant_name'));

    const contact: Wire = {};
    const value: Wire = isTenant ? {} : { login: cells.get('login') ?? '', contact };
    for (const [field, cell] of cells) {
      if (!cell || field === 'empty_fields') continue;
      const column = names[columns.get(field)?.[0] ?? 0] ?? '';
      const leaveOut = `--map ${quoted(`${column}=`)}`;
      if (!isTenant && ONLY_TENANT_FIELDS.has(field)) {
        fault(
          field,
          `A user's tenant is named by its id, in tenant_id or with --tenant. To leave this column out, pass ${leaveOut}.`,
        );
      } else if (isTenant && !ONLY_TENANT_FIELDS.has(field) && !TENANT_FIELDS.has(field)) {
        fault(
          field,
          'A row with no login is a tenant, which has no such field. Give it a login, or empty this cell.',
        );
      } else {
        const [key, wire] = toWire(field, cell, column, fault);
        const record = CONTACT.has(key) ? contact : value;
        if (key in record && !isDeepStrictEqual(record[key], wire))
          fault(
            key,
            `The column ${quoted(column)} disagrees with another. To leave it out, pass ${leaveOut}.`,
          );
        record[key] = wire;
      }
    }
    for (const key of wordsIn(cells.get('empty_fields') ?? '')) {
      if (!CAN_BE_EMPTY.has(key)) fault('empty_fields', `${quoted(key)} is not a field that can be empty.`);
      else (CONTACT.has(key) ? contact : value)[key] ??= LISTS.has(key) ? [] : '';
    }
    return { line, value, faults };
  }

  /** As where two files were joined. */
  private repeatsHeader(row: string[]): boolean {
    const { names } = this.header;
    return row.length === names.length && names.every((name, index) => bare(row[index] ?? '') === bare(name));
  }

  private cellOf(row: string[], field: Field, indexes: number[], fault: Fault): string {
    let found = '';
    for (const index of indexes) {
      const text = row[index] ?? '';
      const cell = unguard(this.exact ? text : text.trim().replace(/^="([^"]*)"$/, '$1'));
      if (found && cell && cell !== found) {
        const names = indexes.map((column) => this.header.names[column] ?? '');
        fault(
          CONTACT.has(field) ? `contact.${field}` : field,
          `The columns ${names.map(quoted).join(' and ')} differ. Choose one, as in --map ${quoted(`${names[0]}=${field}`)}.`,
        );
      }
      found ||= cell;
    }
    return found;
  }
}
