import type { Reader } from '../../store/connection';
import { activeHolderIds } from '../../store/import/lookups';
import { ROOT_ADMIN } from '../access/roles';
import { ErrorCode } from '../refusal';
import type { Findings } from './findings';
import type { Place } from './records';
import type { PlannedUser } from './user-plan';

/** Keeps an import from taking away the last enabled, activated root administrator. */
export class RootAdmins {
  private readonly gained: Place[] = [];
  private readonly lost: { place: Place; field: string }[] = [];

  private constructor(readonly storedIds: Set<string>) {}

  static async load(db: Reader): Promise<RootAdmins> {
    return new RootAdmins(new Set(await activeHolderIds(db, ROOT_ADMIN)));
  }

  get losesAny(): boolean {
    return this.lost.length > 0;
  }

  see(place: Place, { row, policies }: PlannedUser): void {
    const holdsRole = policies.some(({ roleId }) => roleId === ROOT_ADMIN);
    const active = holdsRole && row.enabled && row.activated;
    if (active === this.storedIds.has(row.id)) return;
    if (active) this.gained.push(place);
    else
      this.lost.push({
        place,
        field: holdsRole ? (row.enabled ? 'activated' : 'enabled') : 'accessPolicies',
      });
  }

  refuseLast(findings: Findings): void {
    const stands = ({ seq }: Place): boolean => !findings.refused.has(seq);
    const lost = this.lost.filter(({ place }) => stands(place));
    const last = lost.at(-1);
    if (!last || lost.length < this.storedIds.size || this.gained.some(stands)) return;
    const message = 'This is the last root administrator. Make another, and activate them, first.';
    findings.judge(last.place, [{ code: ErrorCode.LAST_ADMIN, field: [last.field], message }]);
  }
}
