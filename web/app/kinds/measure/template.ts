import type { Template } from '../../authoring/new/template';

const template: Template = { label: 'Measure' };

export default template;
