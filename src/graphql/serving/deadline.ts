import { limitExceeded, type Limits } from './limits';

/** The time that one request may take. */
export class Deadline {
  private passed: Error | undefined;

  constructor(private readonly limits: Limits) {}

  /** Settles as `work` does, or rejects when the time is up. */
  race<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        const advice = 'A change that it had begun may still be made: read before you send it again.';
        reject((this.passed = limitExceeded(this.limits, 'REQUEST_TIMEOUT_MS', advice)));
      }, this.limits.REQUEST_TIMEOUT_MS);
      work.then(
        (result) => {
          clearTimeout(timer);
          resolve(result);
        },
        (error) => {
          clearTimeout(timer);
          reject(error);
        },
      );
    });
  }

  /** Execution cannot be cancelled, so it is stopped from within once nobody waits for it. */
  check(): void {
    if (this.passed) throw this.passed;
  }
}
