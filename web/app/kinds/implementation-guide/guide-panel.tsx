import { graphql } from '../../api/graphql';
import { useGraphqlQuery } from '../../api/queries';
import type { TabProps } from '../../artifact/artifact-query';
import { ENTRY } from '../../catalogue/catalogue-query';
import { SECTIONS_SIZE, TypeSections } from '../../catalogue/type-sections';
import { Empty, Loaded } from '../../ui/loading-states';
import { Releases } from './releases';

const CONTENTS = graphql(
  `
    query GuideContents($guide: GuideInput!, $first: Int) {
      catalogue(guide: $guide, order: KIND, perType: 10, first: $first) {
        entries {
          ...Entry
        }
        types: counts(by: TYPE) {
          value
          count
        }
      }
    }
  `,
  [ENTRY],
);

export default function GuidePanel({ artifact }: TabProps) {
  const guide = { fhir: artifact.fhir, id: artifact.id };
  return (
    <>
      <Releases artifact={artifact} />
      <Loaded from={useGraphqlQuery(CONTENTS, { guide, first: SECTIONS_SIZE })}>
        {({ catalogue }) =>
          catalogue.types.length === 0 ? (
            <Empty title="No artifact that this guide lists is here">
              The Dependencies tab shows any that are missing.
            </Empty>
          ) : (
            <TypeSections {...catalogue} guide={guide} />
          )
        }
      </Loaded>
    </>
  );
}
