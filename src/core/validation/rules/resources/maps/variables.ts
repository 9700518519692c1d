/** The FHIR types that a variable may hold. None, where they are not known. */
export type VariableTypes = string[];

/** The variables of one group or rule of a map, which hide those of the rules around it. */
export class Variables {
  private readonly own = new Map<string, VariableTypes>();

  constructor(private readonly outer?: Variables) {}

  get(name: string): VariableTypes | undefined {
    return this.own.get(name) ?? this.outer?.get(name);
  }

  /** A source and a target may share a name, which then says nothing of the type. */
  declare(name: string | undefined, types: VariableTypes): void {
    if (name !== undefined) this.own.set(name, this.get(name) ? [] : types);
  }
}
