import type { TokensFragment } from '../generated/graphql';

interface Session {
  userId: string;
  accessToken: string;
  refreshToken: string;
}

// All tabs share one session: a tab with a copy of its own would replay a replaced refresh token,
// and the service would take that for theft and end the sign-in.
const KEY = 'users-gateway.session';

export function readSession(): Session | null {
  return JSON.parse(localStorage.getItem(KEY) ?? 'null');
}

/** Keeps the tokens of a sign-in or a refresh. One that was refused has none, and ends the session. */
export function keepSession({ accessToken, refreshToken, user }: TokensFragment): void {
  if (!accessToken || !refreshToken || !user) return endSession();
  localStorage.setItem(KEY, JSON.stringify({ userId: user.id, accessToken, refreshToken } satisfies Session));
  announce();
}

export function endSession(): void {
  localStorage.removeItem(KEY);
  announce();
}

export function onSessionChange(listener: () => void): () => void {
  addEventListener('storage', listener);
  return () => removeEventListener('storage', listener);
}

export function authorization(): { authorization?: string } {
  const session = readSession();
  return session ? { authorization: `Bearer ${session.accessToken}` } : {};
}

/** The browser tells only the other tabs. */
function announce(): void {
  dispatchEvent(new Event('storage'));
}
