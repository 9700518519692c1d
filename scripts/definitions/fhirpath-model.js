// The fhirpath package has no model of R4B, so all three are made from HL7's definitions.

const capitalized = (word) => word.charAt(0).toUpperCase() + word.slice(1);

export function distillFhirPathModel(fhir, { structures, primitives }, parents) {
  const model = {
    version: fhir === 'r5' ? 'r5' : 'r4',
    choiceTypePaths: {},
    pathsDefinedElsewhere: {},
    path2Type: {},
    type2Parent: Object.fromEntries(Object.entries(parents).filter(([it]) => !it.includes('.'))),
  };
  for (const primitive of Object.keys(primitives)) {
    model.path2Type[`${primitive}.extension`] = 'Extension';
  }
  for (const [owner, elements] of Object.entries(structures)) {
    for (const { name, types, choice } of elements) {
      const path = `${owner}.${name}`;
      if (choice) model.choiceTypePaths[path] = types.map(capitalized);
      for (const type of types) {
        if (choice) model.path2Type[path + capitalized(type)] = type;
        else if (type === path) model.path2Type[path] = parents[path];
        else if (type.includes('.')) model.pathsDefinedElsewhere[path] = type;
        else model.path2Type[path] = type;
      }
    }
  }
  return model;
}
