import { Link } from 'react-router';
import { graphql } from '../api/graphql';
import { useGraphqlQuery } from '../api/queries';
import { pageOfType, type GuideAddress } from './catalogue-query';
import { countedType, inTypeOrder, type TypeCount } from './type-names';

const GUIDE_COUNTS = graphql(`
  query GuideCounts($guide: GuideInput!) {
    catalogue(guide: $guide, first: 0) {
      counts(by: TYPE) {
        value
        count
      }
    }
  }
`);

export const TypeLinks = ({ types, guide }: { types: TypeCount[]; guide?: GuideAddress }) =>
  types.map((type) => (
    <Link
      key={type.value}
      className="chip"
      to={pageOfType(type.value, guide)}
      onClick={() => scrollTo(0, 0)}
    >
      {countedType(type)}
    </Link>
  ));

/** What a guide holds. It is loaded apart, so that a guide of thousands does not hold up the page. */
export function GuideCounts({ guide: { fhir, id } }: { guide: GuideAddress }) {
  const { data } = useGraphqlQuery(GUIDE_COUNTS, { guide: { fhir, id } });
  if (data?.catalogue.counts.length === 0) return null;
  return (
    <div className="row chips">
      <TypeLinks types={inTypeOrder(data?.catalogue.counts ?? [])} guide={{ fhir, id }} />
    </div>
  );
}
