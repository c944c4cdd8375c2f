// What users may rely on, a fact to a line: exports and their types, commands, flags and job keys.
import { join } from "node:path";
import { formOf } from "../../cli/grammar.js";
import { COMMANDS } from "../../cli/parser.js";
import { jobJsonSchema } from "../../pipelines/job/schema.js";
import { ROOT } from "../support/jobs.js";
import { exportLines } from "./signatures.js";

export const SNAPSHOT = join(ROOT, "test/fixtures/api.txt");

function commandLines() {
  return COMMANDS.map(formOf).flatMap(({ name, usage, flags }) => [
    `command ${usage}`,
    ...flags.flatMap(({ spellings, takesValue, options }) => {
      const form = [takesValue && "VALUE", options.array && "repeated", options.demandOption && "required"];
      const choices = options.choices?.map((choice) => `flag ${name} ${spellings[0]} = ${choice}`) ?? [];
      return [...spellings.map((each) => ["flag", name, each, ...form].filter(Boolean).join(" ")), ...choices];
    }),
  ]);
}

function keyLines(schema, path) {
  if (typeof schema !== "object") return [];
  const { type, anyOf, allOf, oneOf, properties = {}, required = [], items, additionalProperties, $ref } = schema;
  const values = schema.enum ?? ("const" in schema ? [schema.const] : undefined);
  return [
    ...(values?.map((value) => `${path} = ${value}`) ?? [type ?? $ref ?? []].flat().map((each) => `${path}: ${each}`)),
    ...("default" in schema ? [`${path} defaults to ${JSON.stringify(schema.default)}`] : []),
    ...[anyOf, allOf, oneOf].flatMap((each) => each ?? []).flatMap((each) => keyLines(each, path)),
    ...required.map((key) => `${path}.${key} is required`),
    ...Object.entries(properties).flatMap(([key, each]) => keyLines(each, `${path}.${key}`)),
    ...[items].flat().flatMap((each) => keyLines(each, `${path}[]`)),
    ...keyLines(additionalProperties, `${path}.*`),
  ];
}

export function surface() {
  const { definitions, ...job } = jobJsonSchema();
  const keys = Object.entries({ job, ...definitions }).flatMap(([name, schema]) => keyLines(schema, `key ${name}`));
  return [...new Set([...exportLines(ROOT), ...commandLines(), ...keys])].sort();
}
