/** A CQL type. A name has its model, as in `System.Integer` and `FHIR.Encounter`. */
export type CqlType =
  | { kind: 'named'; name: string }
  | { kind: 'list'; of: CqlType }
  | { kind: 'interval'; of: CqlType }
  | { kind: 'choice'; of: CqlType[] }
  | { kind: 'tuple'; of: Map<string, CqlType> };

export const ANY: CqlType = { kind: 'named', name: 'System.Any' };

export const isSystem = (type: CqlType, name: string): boolean =>
  type.kind === 'named' && type.name === `System.${name}`;

/** The type of a list's items or an interval's points. */
export const innerType = (type: CqlType): CqlType =>
  type.kind === 'list' || type.kind === 'interval' ? type.of : ANY;

export const elementType = (type: CqlType, name: string): CqlType =>
  (type.kind === 'tuple' ? type.of.get(name) : undefined) ?? ANY;

/** As CQL writes it. Equal for equal types. */
export function typeText(type: CqlType): string {
  switch (type.kind) {
    case 'named':
      return type.name;
    case 'list':
      return `List<${typeText(type.of)}>`;
    case 'interval':
      return `Interval<${typeText(type.of)}>`;
    case 'choice':
      return `Choice<${type.of.map(typeText).sort().join(', ')}>`;
    case 'tuple': {
      const elements = [...type.of].map(([name, of]) => `${name} ${typeText(of)}`);
      return `Tuple{${elements.sort().join(', ')}}`;
    }
  }
}
