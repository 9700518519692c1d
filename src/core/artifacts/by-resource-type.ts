/** What features register for a resource type. A type has at most one entry. */
export class ByResourceType<Entry> {
  private readonly entries = new Map<string, Entry>();

  register(resourceType: string, entry: Entry): void {
    if (this.entries.has(resourceType))
      throw new Error(`${this.constructor.name} has two entries for ${resourceType}`);
    this.entries.set(resourceType, entry);
  }

  get all(): Entry[] {
    return [...this.entries.values()];
  }

  of(resourceType: string): Entry | undefined {
    return this.entries.get(resourceType);
  }
}
