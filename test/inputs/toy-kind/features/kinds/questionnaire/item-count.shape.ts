import { Property, Shape } from '../../../api/shapes/shape.js';

@Shape('ItemCount')
export class ItemCount {
  @Property(() => 'integer') total!: number;
  @Property(() => ['string'], { part: 'required' }) requiredIds!: string[];
}
