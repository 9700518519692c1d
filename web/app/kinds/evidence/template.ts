import type { Template } from '../../authoring/new/template';

const template: Template = { label: 'Evidence' };

export default template;
