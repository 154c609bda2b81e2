import { buildProgram } from "../../packages/cli/src/program.ts";

/** Each command with its arguments and flags. The wording of the help is not part of the promise. */
export function commandPage() {
  const program = buildProgram(() => {});
  return [program, ...program.commands].map(describeCommand).join("\n");
}

function describeCommand(command) {
  const operands = command.registeredArguments.map((argument) => {
    const name = `${argument.name()}${argument.variadic ? "..." : ""}`;
    return argument.required ? `<${name}>` : `[${name}]`;
  });
  const names = [command.name(), ...command.aliases()].join("|");
  const usage = [command.parent?.name() ?? [], names, operands].flat().join(" ");
  return [usage, ...command.options.map(describeOption).sort(), ""].join("\n");
}

function describeOption({ flags, mandatory, argChoices, defaultValue, envVar }) {
  const facts = [
    flags,
    mandatory && "required",
    argChoices && `one of ${argChoices.join(", ")}`,
    defaultValue !== undefined && `by default ${defaultValue}`,
    envVar && `or $${envVar}`,
  ];
  return `    ${facts.filter(Boolean).join("; ")}`;
}
