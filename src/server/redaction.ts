// Canonry's own tokens, JWTs, webhook secrets, and whatever a client sends as a token in a query.
const SECRETS =
  /\bcanonry_[\w-]{20,}|\beyJ[\w-]+\.[\w-]+\.[\w-]*|\bwhsec_[\w+/=%]+|(?<=[?&](?:\w+_)?token=)[^&"\\\s]+/g;

/** A stream for the log that takes secrets out of each line. Headers and bodies are never logged at all. */
export const redacting = (
  adminToken: string | undefined,
  write = (line: string) => void process.stderr.write(line),
): { write(line: string): void } => ({
  write(line) {
    const forms =
      adminToken === undefined || adminToken.length < 8
        ? []
        : [adminToken, encodeURIComponent(adminToken)];
    write(
      forms
        .reduce((text, form) => text.replaceAll(form, '[hidden]'), line)
        .replace(SECRETS, '[hidden]'),
    );
  },
});
