import { Module } from '@nestjs/common';
import { CoreModule } from '../../../core/core.module.js';
import { ItemCounter } from './item-counter.js';

@Module({ imports: [CoreModule], providers: [ItemCounter], exports: [ItemCounter] })
export class QuestionnaireModule {}
