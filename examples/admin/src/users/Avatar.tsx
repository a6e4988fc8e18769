import type { CSSProperties } from 'react';
import type { AccountFragment } from '../generated/graphql';
import { displayName } from './names';

export function Avatar({ user }: { user: AccountFragment }) {
  const initials = displayName(user).match(/(?<!\S)\p{L}/gu) ?? [];
  const colour = { '--hue': parseInt(user.id.slice(0, 4), 16) % 360 } as CSSProperties;
  return (
    <span className="avatar" style={colour} aria-hidden>
      {initials.slice(0, 2).join('').toUpperCase()}
    </span>
  );
}
