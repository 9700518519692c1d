import { Fragment } from 'react';

/** A name such as `BreastCancerScreening`, which wraps between its words. */
export const BreakableName = ({ name }: { name: string }) =>
  name.split(/(?<=[a-z])(?=[A-Z])|(?<=[._])/).map((word, index) => (
    <Fragment key={index}>
      {word}
      <wbr />
    </Fragment>
  ));
