import { Injectable } from '@nestjs/common';
import { KindComparisons } from '../../comparison/index.js';
import { MEASURE_COMPARISON } from './measure-comparison.js';

@Injectable()
export class MeasureKind {
  constructor(comparisons: KindComparisons) {
    comparisons.register('Measure', MEASURE_COMPARISON);
  }
}
