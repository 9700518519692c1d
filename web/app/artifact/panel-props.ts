import type { JsonObject } from '../../../src/fhir/json';
import type { TabProps } from './artifact-query';

/** What a part of the Overview is given. The resource's decimals keep their digits. */
export interface PanelProps extends TabProps {
  resource: JsonObject;
}
