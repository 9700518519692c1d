import type { Template } from '../../authoring/new/template';

const template: Template = { label: 'Library' };

export default template;
