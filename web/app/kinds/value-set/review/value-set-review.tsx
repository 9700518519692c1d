import type { KindReview } from '../../../review/kind-review';

const valueSetReview: KindReview = {};

export default valueSetReview;
