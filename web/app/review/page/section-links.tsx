import { AnchorLink } from '../../ui/anchor';

export interface Section {
  id: string;
  label: string;
  badge?: string | number;
  tone?: 'good' | 'warn';
}

/** The state of a review in one line, each part a link to its section. */
export const SectionLinks = ({ sections }: { sections: Section[] }) => (
  <nav className="section-links" aria-label="Parts of this review">
    {sections.map(({ id, label, badge, tone = '' }) => (
      <AnchorLink key={id} id={id}>
        {label} {Boolean(badge) && <span className={`badge ${tone}`}>{badge}</span>}
      </AnchorLink>
    ))}
  </nav>
);
