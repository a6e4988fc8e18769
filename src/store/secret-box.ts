import { createCipheriv, createDecipheriv, createHmac, hkdfSync, randomBytes } from 'node:crypto';
import { MetaRow } from './entities';
import { OperatorError } from './errors';
import type { Store } from './store';

const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const KEY_CHECK = 'key_check';

export async function hasKey(store: Store): Promise<boolean> {
  return (await store.find(MetaRow, { name: KEY_CHECK })).length > 0;
}

/** Protects, with the secret key, what the database must not hold in the clear. */
export class SecretBox {
  private readonly cipherKey: Buffer;
  private readonly digestKey: Buffer;

  constructor(secretKey: string) {
    const derive = (purpose: string): Buffer => Buffer.from(hkdfSync('sha256', secretKey, '', purpose, 32));
    this.cipherKey = derive('seal');
    this.digestKey = derive('digest');
  }

  seal(text: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', this.cipherKey, nonce);
    const body = Buffer.concat([cipher.update(text, 'utf8'), cipher.final()]);
    return Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64url');
  }

  open(sealed: string): string {
    const bytes = Buffer.from(sealed, 'base64url');
    const decipher = createDecipheriv('aes-256-gcm', this.cipherKey, bytes.subarray(0, NONCE_BYTES));
    decipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
    return Buffer.concat([
      decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)),
      decipher.final(),
    ]).toString();
  }

  /** A keyed hash, for values short enough to be guessed from a plain one. */
  digest(text: string): string {
    return createHmac('sha256', this.digestKey).update(text).digest('base64url');
  }

  /** The first key used with a store is the only one that it accepts. */
  async bindTo(store: Store): Promise<void> {
    const check = { name: KEY_CHECK, value: this.digest(KEY_CHECK) };
    const [bound] = await store.find(MetaRow, { name: KEY_CHECK });
    const { value } =
      bound ??
      (await store.write(async (tx) => {
        const [first] = await tx.find(MetaRow, { name: KEY_CHECK });
        if (!first) await tx.insert(MetaRow, [check]);
        return first ?? check;
      }));
    if (value !== check.value) {
      throw new OperatorError(
        'The secret key does not fit this store. Set SECRET_KEY to the key that it was created with, or bring its secret.key file into DATA_DIR.',
      );
    }
  }
}
