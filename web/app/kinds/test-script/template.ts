import type { Template } from '../../authoring/new/template';

const template: Template = { label: 'TestScript' };

export default template;
