import type { Template } from '../../authoring/new/template';

const template: Template = { label: 'ValueSet' };

export default template;
