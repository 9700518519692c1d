export type TaskFunction = (input: never) => unknown;

/** A function that runs in a sandbox. Its input and its result are cloned. */
export class SandboxTask<Run extends TaskFunction> {
  constructor(
    readonly declaredIn: string,
    readonly name: string,
    /** Only the worker calls it, so the main thread never loads the function's module. */
    readonly load: () => Promise<Run>,
  ) {}
}

/**
 * Declares the function `name` of a module as a task. Export it from a small file of its own, and
 * pass that file's `import.meta.url`: the worker imports the file to find the task again.
 */
export const sandboxTask = <Name extends string, Module extends Record<Name, TaskFunction>>(
  declaredIn: string,
  name: Name,
  importModule: () => Promise<Module>,
): SandboxTask<Module[Name]> =>
  new SandboxTask(declaredIn, name, async () => (await importModule())[name]);
