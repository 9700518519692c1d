export const Title = ({ of }: { of: string }) => <title>{`${of} · Canonry`}</title>;

export const PageHeading = ({ title, lead }: { title: string; lead?: string }) => (
  <div>
    <Title of={title} />
    <h1>{title}</h1>
    {lead && <p className="muted">{lead}</p>}
  </div>
);
