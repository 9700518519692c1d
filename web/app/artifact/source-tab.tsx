import { stringifyIndented } from '../../../src/fhir/json';
import { restPathOf } from '../api/artifact';
import { get } from '../api/http';
import { useServerQuery } from '../api/queries';
import { parseExactly } from '../authoring/exact-json';
import CodeEditor from '../code/code-editor';
import { Card } from '../ui/card';
import { ToggleGroup } from '../ui/forms/toggle-group';
import { useUrlState } from '../ui/hooks/use-url-state';
import { Loaded } from '../ui/loading-states';
import type { TabProps } from './artifact-query';

const SYNTAXES = [
  ['json', 'JSON'],
  ['xml', 'XML'],
] as const;

const withShortData = (text: string): string =>
  text.replace(/("data": "|<data value=")([^"]*)/g, (whole, lead: string, data: string) =>
    data.length > 120
      ? `${lead}${data.slice(0, 48)}… (${data.length.toLocaleString('en')} characters)`
      : whole,
  );

export default function SourceTab({ artifact }: TabProps) {
  const { read, write } = useUrlState();
  const syntax = read('format') === 'xml' ? 'xml' : 'json';
  const key = `${syntax} ${artifact.revision}`;
  const source = useServerQuery(['source', restPathOf(artifact), key], async () => {
    const text = await (
      await get(
        `${restPathOf(artifact)}?_comments=false&_pretty=true`,
        `application/fhir+${syntax}`,
      )
    ).text();
    return withShortData(syntax === 'json' ? stringifyIndented(parseExactly(text)) : text);
  });
  const actions = (
    <>
      <small>Long attachments are cut short here, but not in a download.</small>
      <ToggleGroup
        label="Format"
        options={SYNTAXES}
        value={syntax}
        onChange={(format) => write({ format })}
      />
    </>
  );
  return (
    <Card title="As stored" actions={actions} flush>
      <Loaded from={source}>
        {(text) => <CodeEditor key={key} language={syntax} label="The resource" text={text} />}
      </Loaded>
    </Card>
  );
}
