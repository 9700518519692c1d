import type { Comment } from '../../../contract/comments.js';
import {
  asString,
  isObject,
  objectsIn,
  type JsonObject,
  type Resource,
} from '../../../fhir/json.js';
import type { CommentRow } from '../review.entities.js';
import { Anchors } from './anchors.js';

export const COMMENT_TYPES = ['documentation', 'review', 'guidance'] as const;

const EXTENSION_URL = 'http://hl7.org/fhir/StructureDefinition/cqf-artifactComment';
const ELEMENT_ID_PREFIX = 'comment-';

export const opensThread = ({ type, replyTo }: Pick<Comment, 'type' | 'replyTo'>): boolean =>
  type === 'review' && replyTo === null;

export const isOpenThread = (row: CommentRow): boolean =>
  opensThread(row) && row.resolvedBy === null;

/** A reply counts as resolved with its thread. Without `resource`, the targets are taken as current. */
export function commentsFromRows(rows: readonly CommentRow[], resource?: Resource): Comment[] {
  const resolved = new Set(
    rows.filter(({ resolvedBy }) => resolvedBy !== null).map(({ id }) => id),
  );
  const present = resource && new Anchors(resource);
  return rows.map(
    ({ id, type, text, targets, anchors, references, replyTo, user, authoredOn, embedded }) => {
      const comment = { id, type, text, targets, references, replyTo, user, authoredOn };
      const currentTargets = targets.flatMap((target, index) =>
        present ? (present.follow(target, anchors[index] ?? null) ?? []) : target,
      );
      const outdated = currentTargets.length < comment.targets.length;
      return {
        ...comment,
        currentTargets,
        outdated,
        resolved: resolved.has(comment.replyTo ?? comment.id),
        claimed: false,
        inResource: embedded,
      };
    },
  );
}

/** The id of the comment that an extension shows, if the extension is of the server's making. */
export function shownCommentId(extension: unknown): string | undefined {
  const id =
    isObject(extension) && extension.url === EXTENSION_URL ? asString(extension.id) : undefined;
  return id !== undefined && /^comment-[0-9a-f-]{36}$/.test(id)
    ? id.slice(ELEMENT_ID_PREFIX.length)
    : undefined;
}

const extensionOf = (comment: CommentRow): JsonObject => ({
  id: ELEMENT_ID_PREFIX + comment.id,
  url: EXTENSION_URL,
  extension: [
    { url: 'type', valueCode: comment.type },
    { url: 'text', valueMarkdown: comment.text },
    ...comment.targets.map((valueUri) => ({ url: 'target', valueUri })),
    ...comment.references.map((valueUri) => ({ url: 'reference', valueUri })),
    { url: 'user', valueString: comment.user },
    { url: 'authoredOn', valueDateTime: comment.authoredOn },
  ],
});

export const withComments = (resource: Resource, comments: readonly CommentRow[]): Resource =>
  comments.length === 0
    ? resource
    : { ...resource, extension: [...objectsIn(resource.extension), ...comments.map(extensionOf)] };

/** Spares parsing a body that cannot hold a comment. */
export const mayHoldComments = (body: Buffer): boolean => body.includes(EXTENSION_URL);

/** The comments inside a resource, but for those that a release here wrote into it. */
export function inlineComments(resource: Resource, own: readonly CommentRow[]): Comment[] {
  const ownIds = new Set<string | undefined>(own.map(({ id }) => id));
  return objectsIn(resource.extension).flatMap((extension, index) => {
    if (extension.url !== EXTENSION_URL || ownIds.has(shownCommentId(extension))) return [];
    const values = (name: string) =>
      objectsIn(extension.extension)
        .filter(({ url }) => url === name)
        .flatMap((part) => Object.entries(part).filter(([key]) => key.startsWith('value')))
        .flatMap(([, value]) => asString(value) ?? []);
    return {
      id: `inline-${index}`,
      type: values('type')[0] ?? 'documentation',
      text: values('text')[0] ?? '',
      targets: values('target'),
      currentTargets: values('target'),
      outdated: false,
      references: values('reference'),
      replyTo: null,
      user: values('user')[0] ?? null,
      authoredOn: values('authoredOn')[0] ?? null,
      resolved: false,
      claimed: true,
      inResource: true,
    };
  });
}
