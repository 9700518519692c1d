import type { Template } from '../../authoring/new/template';

const template: Template = { label: 'MessageDefinition' };

export default template;
