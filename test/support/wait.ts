import { setTimeout as sleep } from 'node:timers/promises';

/** Asks until the answer is truthy, and returns it. The deadline only keeps a broken test from hanging. */
export async function eventually<T>(
  ask: () => T | Promise<T>,
  what = 'the condition',
): Promise<NonNullable<T>> {
  const deadline = Date.now() + 40_000;
  for (;;) {
    const answer = await ask();
    if (answer) return answer;
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(20);
  }
}
