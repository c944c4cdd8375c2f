// The library's exports as lines of text, with every type of the project's own that they lead to.
import { join } from "node:path";
import ts from "typescript";

const { TypeFlags, SymbolFlags } = ts;

export function exportLines(root, entry = "index.ts") {
  const { config } = ts.readConfigFile(join(root, "tsconfig.json"), ts.sys.readFile);
  const program = ts.createProgram([join(root, entry)], ts.parseJsonConfigFileContent(config, ts.sys, root).options);
  const checker = program.getTypeChecker();
  const isOwn = (symbol) => symbol.declarations?.some((each) => !/node_modules/.test(each.getSourceFile().fileName));
  const [lines, named, open] = [[], new Set(), new Set()];

  /** The compiler's own printing puts a union in the order in which it met the members, which any edit can change. */
  function text(type, expand = false) {
    const isNamed = type.symbol?.flags & (SymbolFlags.Class | SymbolFlags.Interface);
    const symbol = type.aliasSymbol && isOwn(type.aliasSymbol) ? type.aliasSymbol : isNamed ? type.symbol : undefined;
    if (symbol && !expand && !type.isTypeParameter()) {
      if (isOwn(symbol)) named.add(symbol);
      const isReference = symbol !== type.aliasSymbol && type.objectFlags & ts.ObjectFlags.Reference;
      const given = isReference
        ? checker.getTypeArguments(type).filter((each) => !each.isThisType)
        : type.aliasTypeArguments;
      return symbol.name + (given?.length ? `<${given.map((each) => text(each)).join(", ")}>` : "");
    }
    if (open.has(type)) return "...";
    open.add(type);
    const whole = spelledOut(type);
    open.delete(type);
    return whole;
  }

  function spelledOut(type) {
    if (type.isUnion())
      return type.types
        .map((each) => text(each))
        .sort()
        .join(" | ");
    if (type.isIntersection()) return type.types.map((each) => text(each)).join(" & ");
    if (checker.isTupleType(type))
      return `[${checker
        .getTypeArguments(type)
        .map((each) => text(each))
        .join(", ")}]`;
    if (type.flags & TypeFlags.Object) return `{${membersOf(type).join("; ")}}`;
    return checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.InTypeAlias);
  }

  function signatureText(signature) {
    const generic = signature.typeParameters?.map((each) => {
      const bound = each.getConstraint();
      return each.symbol.name + (bound ? ` extends ${text(bound)}` : "");
    });
    const parameters = signature.parameters.map((each) => {
      const node = each.valueDeclaration;
      const mark = node?.dotDotDotToken ? "..." : node?.questionToken || node?.initializer ? "?" : "";
      return mark + text(checker.getTypeOfSymbol(each));
    });
    return `${generic ? `<${generic.join(", ")}>` : ""}(${parameters.join(", ")}) => ${text(signature.getReturnType())}`;
  }

  function membersOf(type) {
    const isPublic = (node) =>
      !node || !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
    const properties = type
      .getProperties()
      .filter((each) => isPublic(each.valueDeclaration) && each.name !== "prototype")
      .filter((each) => !/\/typescript\/lib\/|@types/.test(each.valueDeclaration?.getSourceFile().fileName ?? ""))
      .map((each) => {
        const name = each.name.replace(/^__@(\w+)@\d+$/, "[Symbol.$1]");
        return `${name}${each.flags & SymbolFlags.Optional ? "?" : ""}: ${text(checker.getTypeOfSymbol(each))}`;
      });
    return [
      ...type.getCallSignatures().map(signatureText),
      ...type
        .getConstructSignatures()
        .filter((each) => isPublic(each.declaration))
        .map((each) => `new ${signatureText(each)}`),
      ...checker.getIndexInfosOfType(type).map((each) => `[${text(each.keyType)}]: ${text(each.type)}`),
      ...properties.sort(),
    ];
  }

  /** A line for each member or alternative, so that a new one changes no other line. */
  function describe(label, type) {
    const isObject = (each) => each.flags & TypeFlags.Object && !checker.isArrayLikeType(each);
    const hasMembers = isObject(type) || (type.isIntersection() && type.types.every(isObject));
    const parts = hasMembers
      ? membersOf(type)
      : type.isUnion()
        ? type.types.map((each) => `| ${text(each)}`)
        : [`= ${text(type, !checker.isArrayType(type))}`];
    lines.push(...parts.map((part) => `${label} ${part}`));
  }

  function visit(module, prefix) {
    for (const each of checker.getExportsOfModule(module)) {
      const symbol = each.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each;
      const label = `export ${prefix}${each.name}`;
      if (symbol.flags & SymbolFlags.ValueModule) visit(symbol, `${prefix}${each.name}.`);
      else if (symbol.flags & SymbolFlags.Value) {
        const type = checker.getTypeOfSymbol(symbol);
        describe(label, checker.getBaseTypeOfLiteralType(type));
      }
      if (symbol.flags & SymbolFlags.Type) {
        lines.push(`${label} (type)`);
        named.add(symbol);
      }
    }
  }

  visit(checker.getSymbolAtLocation(program.getSourceFile(join(root, entry))), "");
  for (const symbol of named) describe(`type ${symbol.name}`, checker.getDeclaredTypeOfSymbol(symbol));
  return lines;
}
