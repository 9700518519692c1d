import { asObject, asString, objectsIn, type JsonObject } from '../../../fhir/json.js';
import type { Estimate, Statistic } from './summary.shape.js';
import { amountIn, conceptIn, countIn, decimalIn, notesIn } from './values.js';

/** Hazard ratio, incidence rate ratio, odds ratio and relative risk, in HL7's statistic types. */
const RATIO_CODES = new Set(['C93150', 'rate-ratio', 'C16932', 'C93152']);
const RATIO_NAME =
  /\b(odds|hazard|risk|rate|prevalence|likelihood) ratio\b|\brelative risk\b(?! (reduction|increase|difference))/i;
/** Confidence and credible intervals, in HL7's attribute estimate types. */
const INTERVAL_CODES = new Set(['C53324', '0000455']);
const INTERVAL_NAME = /\b(confidence|credible) interval|\bCr?I\b/i;

const estimatesIn = (holder: JsonObject, holderPath: string): Estimate[] =>
  objectsIn(holder.attributeEstimate).map((estimate, index) => {
    const path = `${holderPath}.attributeEstimate[${index}]`;
    const [type, range, level] = [
      conceptIn(estimate.type, INTERVAL_CODES),
      asObject(estimate.range),
      decimalIn(estimate.level),
    ];
    const description = asString(estimate.description);
    const saysSo = type
      ? INTERVAL_CODES.has(type.code ?? '') || INTERVAL_NAME.test(type.text ?? '')
      : level !== undefined || INTERVAL_NAME.test(description ?? '');
    return {
      path,
      type,
      description,
      level,
      quantity: amountIn(estimate.quantity),
      low: amountIn(range?.low),
      high: amountIn(range?.high),
      isInterval: range !== undefined && saysSo,
      estimates: estimatesIn(estimate, path),
    };
  });

export const statisticsOf = (evidence: JsonObject): Statistic[] =>
  objectsIn(evidence.statistic).map((statistic, index) => {
    const path = `Evidence.statistic[${index}]`;
    const type = conceptIn(statistic.statisticType, RATIO_CODES);
    const estimates = estimatesIn(statistic, path);
    const sample = asObject(statistic.sampleSize) ?? {};
    const name = type?.text ?? '';
    return {
      path,
      type,
      estimates,
      category: conceptIn(statistic.category),
      description: asString(statistic.description),
      notes: [...notesIn(statistic), ...notesIn(sample)],
      quantity: amountIn(statistic.quantity),
      // The logarithm of a ratio is on a linear scale already.
      isRatio:
        (RATIO_CODES.has(type?.code ?? '') || RATIO_NAME.test(name)) &&
        !/\b(log|ln|logarithm)\b/i.test(name),
      interval: estimates.find(({ isInterval }) => isInterval),
      events: countIn(statistic.numberOfEvents),
      affected: countIn(statistic.numberAffected),
      studies: countIn(sample.numberOfStudies),
      participants: countIn(sample.numberOfParticipants),
      knownDataCount: countIn(sample.knownDataCount),
    };
  });
