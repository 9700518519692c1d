import { z } from 'zod';
import { personOf } from '../../core/access/permissions.js';
import { UserName } from '../../core/access/tokens.js';
import { isUrlPrefix } from '../../versioning/canonical.js';
import { withoutLastBoundary } from '../../versioning/url-segments.js';

/** Of items that mean the same, the first is kept. */
const listOf = (item: z.ZodType<string, string>, most: number, keyOf = (text: string) => text) =>
  z
    .array(item)
    .max(most, `Give at most ${most}`)
    .overwrite((items) => {
      const seen = new Set<string>();
      return items.filter((it) => seen.size < seen.add(keyOf(it)).size);
    });

const Prefix = z
  .string()
  .trim()
  .refine(
    (text) => isUrlPrefix(withoutLastBoundary(text)) && !/[|#?*]/.test(text),
    'Give the start of a url, such as http://example.org/fhir/cardio, with no version, query or "*"',
  );

const text = (most: number) =>
  z
    .string()
    .trim()
    .normalize()
    .regex(
      new RegExp(`^[^\\p{Cc}\\p{Cs}]{1,${most}}$`, 'u'),
      `Use 1 to ${most} characters, with no control character`,
    );

const settings = {
  prefixes: listOf(Prefix, 100, withoutLastBoundary).min(1, 'Give at least one'),
  members: listOf(UserName, 1000, personOf),
  maintainers: listOf(UserName, 1000, personOf),
  groups: listOf(text(255), 100),
  vendorPrefixes: listOf(Prefix, 100, withoutLastBoundary),
  approvals: z.int().min(0).max(100).nullable(),
};

/** Each list that is given takes the old one's place. */
export const TeamEdit = z.strictObject(settings).partial();

export const NewTeam = TeamEdit.extend({
  // It is one step of a path.
  name: text(64).refine((name) => !/[/\\]|^\.+$/.test(name), 'Use no slash, and more than dots'),
  prefixes: settings.prefixes,
});
