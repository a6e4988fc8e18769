// graphql-js quotes the value that it rejects, and that may be a password or hold one.

const BAD_VARIABLE = /^Variable "\$\w+" got invalid value /;
const QUOTING = [
  /^(\w+ cannot represent (?:a )?non[^:]*):.*$/s,
  /^(Enum "\w+" cannot represent non-\w+ value):.*$/s,
  /^(Expected value of type "[^"]+"), found (?!null).*$/s,
  /^(Syntax Error: .*?(?:Unexpected|found) (?:String|BlockString|Int|Float)) ".*$/s,
];

function withoutValue(message: string): string {
  return QUOTING.reduce((text, pattern) => text.replace(pattern, '$1.'), message);
}

/** `reason` is the message of the error's cause, which a bad variable's message ends with. */
export function redacted(message: string, reason: string): string {
  const [opening] = BAD_VARIABLE.exec(message) ?? [];
  if (!opening) return withoutValue(message);
  if (!message.endsWith(`; ${reason}`)) return `${opening.trimEnd()}.`;
  const [place = ''] = / at "[\w.[\]]+"$/.exec(message.slice(0, -reason.length - 2)) ?? [];
  return `${opening.trimEnd()}${place}; ${withoutValue(reason)}`;
}
