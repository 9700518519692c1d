// One run of the compiler gives the client's declarations, and OpenAPI's schemas of the same types.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';

const NAMED = ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias;
const ABSENT = ts.TypeFlags.Null | ts.TypeFlags.Undefined;

/** OpenAPI 3.0 schemas of the types that a module exports, by their names. */
function schemasOf(checker, module) {
  const exported = checker
    .getExportsOfModule(module)
    .map((it) => (it.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(it) : it))
    .filter((it) => it.flags & NAMED);
  const described = (symbol, schema) => {
    const description = ts.displayPartsToString(symbol.getDocumentationComment(checker));
    if (description === '') return schema;
    // Whatever stands beside a $ref is ignored.
    return schema.$ref ? { allOf: [schema], description } : { ...schema, description };
  };

  function schemaOf(type) {
    const symbol = type.aliasSymbol ?? type.symbol;
    return exported.includes(symbol)
      ? { $ref: `#/components/schemas/${symbol.name}` }
      : spelledOut(type);
  }

  function ofUnion(type) {
    const present = type.types.filter(({ flags }) => !(flags & ABSENT));
    if (present.length < type.types.length) {
      const schema = schemaOf(present.length === 1 ? present[0] : checker.getNonNullableType(type));
      if (!type.types.some(({ flags }) => flags & ts.TypeFlags.Null)) return schema;
      return { ...(schema.$ref ? { allOf: [schema] } : schema), nullable: true };
    }
    if (type.types.every((it) => it.isStringLiteral()))
      return { type: 'string', enum: type.types.map(({ value }) => value) };
    return { oneOf: type.types.map(schemaOf) };
  }

  function ofObject(type) {
    const properties = checker.getPropertiesOfType(type);
    const required = properties.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional));
    const others = checker.getIndexTypeOfType(type, ts.IndexKind.String);
    return {
      type: 'object',
      required: required.length > 0 ? required.map(({ name }) => name) : undefined,
      properties: Object.fromEntries(
        properties.map((it) => [it.name, described(it, schemaOf(checker.getTypeOfSymbol(it)))]),
      ),
      additionalProperties: others && schemaOf(others),
    };
  }

  function spelledOut(type) {
    const { flags } = type;
    if (flags & ts.TypeFlags.TypeParameter) {
      const fallback = type.getDefault();
      return fallback ? schemaOf(fallback) : {};
    }
    if (flags & ts.TypeFlags.Unknown) return {};
    if (flags & ts.TypeFlags.BooleanLike) return { type: 'boolean' };
    if (flags & ts.TypeFlags.NumberLike) return { type: 'number' };
    if (type.isStringLiteral()) return { type: 'string', enum: [type.value] };
    if (flags & ts.TypeFlags.String) return { type: 'string' };
    if (type.isUnion()) return ofUnion(type);
    if (checker.isArrayType(type))
      return { type: 'array', items: schemaOf(checker.getTypeArguments(type)[0]) };
    if (flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) return ofObject(type);
    throw new Error(`The type ${checker.typeToString(type)} has no form in OpenAPI.`);
  }

  return Object.fromEntries(
    exported.map((it) => [it.name, described(it, spelledOut(checker.getDeclaredTypeOfSymbol(it)))]),
  );
}

export function writeTypes(root, folder) {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, root);
  const program = ts.createProgram([join(root, 'src/client/index.ts')], {
    ...options,
    rootDir: join(root, 'src'),
    outDir: join(root, folder),
    configFilePath: join(root, 'tsconfig.json'),
    sourceMap: false,
    declaration: true,
    emitDeclarationOnly: true,
    noCheck: true,
  });
  const [fault] = program.emit().diagnostics;
  if (fault) throw new Error(ts.flattenDiagnosticMessageText(fault.messageText, '\n'));

  // Node can require the client. Told only of an ES module, tsc's `node16` would forbid that.
  writeFileSync(join(root, folder, 'package.json'), JSON.stringify({ type: 'commonjs' }));

  const checker = program.getTypeChecker();
  const contract = program.getSourceFile(join(root, 'src/contract/index.ts'));
  const schemas = schemasOf(checker, checker.getSymbolAtLocation(contract));
  writeFileSync(join(root, folder, 'schemas.json'), JSON.stringify(schemas));
}
