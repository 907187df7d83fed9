/** Who may ask, and from where. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { z } from 'zod';
import { printable } from '../domain/common/names.js';
import { SourceDocument } from '../formats/document.js';
import { isLoopback } from '../domain/common/hosts.js';
import { Refusal } from './problem.js';

export type Role = 'viewer' | 'operator';

export interface Caller {
  /** Null where there are no tokens. */
  name: string | null;
  role: Role;
}

const tokensSchema = z.strictObject({
  tokens: z
    .array(
      z
        .strictObject({
          name: printable(200),
          role: z.enum(['viewer', 'operator']),
          token: z
            .string()
            .regex(/^[\x21-\x7e]{16,}$/, 'must be 16 or more characters, with no spaces')
            .optional(),
          sha256: z
            .string()
            .regex(/^[0-9a-f]{64}$/i, 'must be 64 hexadecimal digits')
            .optional(),
        })
        .refine(
          ({ token, sha256 }) => !token !== !sha256,
          'needs a token or its sha256, and not both',
        ),
    )
    .min(1),
});
export type Token = z.output<typeof tokensSchema>['tokens'][number];

export async function readTokens(path: string): Promise<Token[]> {
  return (await SourceDocument.read(path, 'The tokens file')).validate(tokensSchema).tokens;
}

const digestOf = (token: string): Buffer => createHash('sha256').update(token).digest();

export class Access {
  private readonly known: (Caller & { digest: Buffer })[];

  constructor(tokens: Token[] = []) {
    this.known = tokens.map(({ name, role, token, sha256 = '' }) => ({
      name,
      role,
      digest: token ? digestOf(token) : Buffer.from(sha256, 'hex'),
    }));
  }

  get hasTokens(): boolean {
    return this.known.length > 0;
  }

  /** Keeps out the pages that an operator's browser happens to have open. */
  checkSource({ method, headers }: Request): void {
    const host = headers.get('host') ?? '';
    // With tokens, a rebound name gains nothing: a browser never sends one by itself.
    if (!this.hasTokens && !isLoopback(host.replace(/:\d+$/, '')))
      throw new Refusal(
        403,
        'Without tokens this server answers only to a loopback name, such as 127.0.0.1',
      );
    const origin = headers.get('origin');
    const foreign =
      origin === null
        ? /^(cross|same)-site$/.test(headers.get('sec-fetch-site') ?? '')
        : origin.replace(/^https?:\/\//, '') !== host;
    const isVisit = method === 'GET' && headers.get('sec-fetch-mode') === 'navigate';
    if (foreign && !isVisit)
      throw new Refusal(403, 'A web page from another origin may not use this API');
  }

  identify({ headers }: Request, needed: Role): Caller {
    if (!this.hasTokens) return { name: null, role: 'operator' };
    const offered = digestOf(
      /^Bearer +(\S+)$/i.exec(headers.get('authorization') ?? '')?.[1] ?? '',
    );
    // Every token is compared, so the time taken tells nothing.
    const [match] = this.known.filter(({ digest }) => timingSafeEqual(digest, offered));
    if (!match || !headers.has('authorization'))
      throw new Refusal(401, 'Send a valid token, as "Authorization: Bearer …"', {
        'WWW-Authenticate': 'Bearer',
      });
    if (needed === 'operator' && match.role !== 'operator')
      throw new Refusal(403, "This needs an operator's token, and yours is a viewer's");
    return { name: match.name, role: match.role };
  }
}
