// A tenant's `path` lists the ids from the root down to it. Its `reachPath` lists them only from the nearest
// self-service tenant down, so a role from above that tenant is on no part of it.

/** Subtrees of the tenant tree, by the reach paths of their top tenants. */
export type Subtrees = readonly string[];

/** The top of the root's subtree while no tenant is self-service, so that a query needs no condition. */
export const EVERYTHING = '';

export function pathUnder(parentPath: string, id: string): string {
  return `${parentPath}${id}/`;
}

export function pathAbove(path: string, id: string): string {
  return path.slice(0, -pathUnder('', id).length);
}

export function reachPathUnder(
  parentReachPath: string,
  tenant: { id: string; ancestralAccess: boolean },
): string {
  return pathUnder(tenant.ancestralAccess ? parentReachPath : '', tenant.id);
}

export function idsOnPath(path: string): string[] {
  return path.split('/').slice(0, -1);
}

/** Of a reach path: whether it is the root's or a self-service tenant's, which nobody above manages. */
export function isTop(path: string): boolean {
  return path.indexOf('/') === path.length - 1;
}

export function covers(subtrees: Subtrees, path: string): boolean {
  // Siblings differ only in their last id, and a caller can have 200 of them: so its end is compared first.
  return subtrees.some(
    (top) =>
      top === EVERYTHING ||
      (path.charCodeAt(top.length - 2) === top.charCodeAt(top.length - 2) &&
        path.slice(0, top.length) === top),
  );
}

export function coversEverything(subtrees: Subtrees): boolean {
  return subtrees.includes(EVERYTHING);
}

/** The part of `subtrees` that lies at or beneath `path`. */
export function narrow(subtrees: Subtrees, path: string): Subtrees {
  if (coversEverything(subtrees) && isTop(path)) return subtrees;
  return covers(subtrees, path) ? [path] : subtrees.filter((top) => top.startsWith(path));
}
