import { Link } from 'react-router';
import { rankOfType } from '../../../../src/fhir/type-order';
import { useServerQuery } from '../../api/queries';
import { KINDS } from '../../kinds';
import { useUrlState } from '../../ui/hooks/use-url-state';
import { Loaded } from '../../ui/loading-states';
import { PageHeading } from '../../ui/title';
import { NewForm } from './new-form';
import type { Template } from './template';
import './new.css';

interface Offer {
  type: string;
  template: Template;
}

const loadOffers = (): Promise<Offer[]> =>
  Promise.all(
    KINDS.toSorted((a, b) => rankOfType(a.resourceType) - rankOfType(b.resourceType)).flatMap(
      ({ resourceType: type, loadTemplate }) =>
        loadTemplate?.().then(({ default: template }) => ({ type, template })) ?? [],
    ),
  );

const KindChooser = ({ offers }: { offers: Offer[] }) => (
  <>
    <PageHeading title="New artifact" lead="Choose what to make. A short form gives you a draft." />
    <ul className="kind-offers" aria-label="Kinds">
      {offers.map(({ type, template }) => (
        <li key={type} className="card card-body">
          <Link to={`/new?type=${type}`}>{template.label}</Link>
          <p className="muted">{template.purpose}</p>
        </li>
      ))}
    </ul>
    <p className="muted">
      For any other type, or for what you already have, <Link to="/import">import files</Link>.
    </p>
  </>
);

export default function NewPage() {
  const type = useUrlState().read('type');
  return (
    <Loaded from={useServerQuery(['templates'], loadOffers)}>
      {(offers) => {
        const chosen = offers.find((offer) => offer.type === type);
        return chosen ? <NewForm key={type} {...chosen} /> : <KindChooser offers={offers} />;
      }}
    </Loaded>
  );
}
