/** `files` are where a guide's folder has those of the cases that were pushed. */
export const EditConsequences = ({ files }: { files: string[] }) => (
  <>
    <p className="muted">
      All versions of this url share its cases, and a release keeps those that it has locked. The
      change shows in the next review, which you then cannot approve.
    </p>
    {files.length > 0 && (
      <p className="notice warn">
        {files.length === 1 ? (
          <>
            A pushed case is overwritten by the next push, unless you also change{' '}
            <code>{files[0]}</code>.
          </>
        ) : (
          `${files.length} of these were pushed. The next push overwrites them, unless you also change their files.`
        )}
      </p>
    )}
  </>
);
