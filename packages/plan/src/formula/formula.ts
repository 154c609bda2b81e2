import { type Field, MungeError, type Schema } from "@munge/base";
import { quote, show, unknownColumn } from "@munge/base/internal";
import type * as acorn from "acorn";
import { ifElse, not } from "../expression/logic.ts";
import type { Expr, Node, OperatorKind } from "../expression/nodes.ts";
import { type Operand, operate, sharedType, toNode } from "../expression/operands.ts";
import { columnNode } from "../expression/values.ts";
import { withFunctions } from "./advice.ts";
import { type Chain, chainOf, isLong, joinChain } from "./chains.ts";
import { callFunction, PATTERN_FUNCTIONS } from "./functions.ts";
import { parseSyntax, refusal } from "./syntax.ts";

const MOST_DEPTH = 500;
const LONGEST_ADVISED = 200;

/**
 * Parses a formula in JavaScript's expression syntax, and checks its types. No code is run.
 *
 * @example
 * ```ts
 * parseFormula("log(income + 1) > 3 ? 1 : 0", [{ name: "income", type: "number" }]).type;
 * // → "number"
 * ```
 */
export function parseFormula(formula: string, schema: Schema): Expr {
  if (typeof formula !== "string") throw refusal(`a formula must be text, not ${show(formula)}.`);
  try {
    return toNode(new Translator(formula, schema).translate(parseSyntax(formula), 0));
  } catch (thrown) {
    if (!(thrown instanceof MungeError)) throw thrown;
    const { code, message, column } = thrown;
    throw new MungeError(code, `in the formula ${show(formula)}: ${message}`, { column });
  }
}

const ARITHMETIC = new Map<string, OperatorKind>([
  ["-", "subtract"],
  ["*", "multiply"],
  ["/", "divide"],
  ["%", "remainder"],
  ["**", "power"],
]);

const HINTS = new Map([
  ["^", "For a power, write **."],
  ["&", "Write &&."],
  ["|", "Write ||."],
  ["=", "To compare, write ==."],
]);

const CONSTANTS = new Map([
  ["Infinity", Number.POSITIVE_INFINITY],
  ["Math.PI", Math.PI],
  ["Math.E", Math.E],
]);

function unsupportedOperator(operator: string): MungeError {
  return refusal(`there is no operator ${operator}. ${HINTS.get(operator) ?? ""}`.trim());
}

function binary(operator: string, a: Operand, b: Operand): Operand {
  const arithmetic = ARITHMETIC.get(operator);
  if (arithmetic) return operate(arithmetic, [a, b], "number");
  switch (operator) {
    case "+":
      return operate(sharedType([a, b]) === "string" ? "concat" : "add", [a, b]);
    case "==":
    case "===":
      if (a === null || b === null) throw refusal("nothing equals null. Write isMissing(x).");
      return operate("equal", [a, b]);
    case "!=":
    case "!==":
      return not(binary("==", a, b) as Expr<"boolean">);
    case "<":
      return operate("less", [a, b]);
    case "<=":
      return operate("lessOrEqual", [a, b]);
    case ">":
      return operate("less", [b, a]);
    case ">=":
      return operate("lessOrEqual", [b, a]);
    case "&&":
      return operate("and", [a, b], "boolean");
    case "||":
      return operate("or", [a, b], "boolean");
    case "??":
      return operate("coalesce", [a, b]);
    default:
      throw unsupportedOperator(operator);
  }
}

function unary(operator: string, x: Operand): Operand {
  if (operator === "!") return operate("not", [x], "boolean");
  if (operator !== "-" && operator !== "+") throw unsupportedOperator(operator);
  const sign = operator === "-" ? -1 : 1;
  return typeof x === "number" ? sign * x : operate("multiply", [x, sign], "number");
}

function constant({ value, raw = "", regex }: acorn.Literal): Operand {
  if (value === "") throw refusal("empty text means missing. Write null, or isMissing(x).");
  if (/^0\d/.test(raw)) throw refusal(`${raw} has a leading zero. Quote it, or drop the zero.`);
  if (regex || value === undefined || value instanceof RegExp || typeof value === "bigint") {
    throw refusal(`${show(raw)} is not a number, text or a boolean.`);
  }
  return value;
}

class Translator {
  private readonly columns = new Map<string, Node>();
  private readonly fields: ReadonlyMap<string, Field>;

  constructor(
    private readonly formula: string,
    schema: Schema,
  ) {
    this.fields = new Map(schema.map((field) => [field.name, field]));
  }

  translate(syntax: acorn.AnyNode, depth: number): Operand {
    if (depth > MOST_DEPTH) {
      throw new MungeError("LIMIT_EXCEEDED", `it nests more than ${MOST_DEPTH} operations.`);
    }
    const inner = (child: acorn.AnyNode) => this.translate(child, depth + 1);
    switch (syntax.type) {
      case "Literal":
        return constant(syntax);
      case "Identifier":
        return CONSTANTS.get(syntax.name) ?? this.column(syntax.name);
      case "MemberExpression":
        return CONSTANTS.get(this.textOf(syntax)) ?? this.refuseMember(syntax);
      case "UnaryExpression":
        return unary(syntax.operator, inner(syntax.argument));
      case "BinaryExpression":
      case "LogicalExpression":
        return this.chain(chainOf(syntax), inner);
      case "ConditionalExpression": {
        const condition = inner(syntax.test) as Operand<"boolean">;
        return ifElse(condition, inner(syntax.consequent), inner(syntax.alternate));
      }
      case "CallExpression":
        return this.call(syntax, inner);
      case "AssignmentExpression":
        throw unsupportedOperator(syntax.operator);
      default:
        throw refusal(`${show(this.textOf(syntax))} is not part of the formula language.`);
    }
  }

  private chain({ terms, operators }: Chain, inner: (term: acorn.AnyNode) => Operand): Operand {
    const operands = terms.map(inner);
    if (isLong(operators)) return joinChain(operands, operators);
    return operands.reduce((left, right, i) => binary(operators[i - 1], left, right));
  }

  private call(syntax: acorn.CallExpression, inner: (term: acorn.AnyNode) => Operand): Operand {
    const name = this.textOf(syntax.callee).replace(/^Math\./, "");
    if (syntax.callee.type === "MemberExpression") this.refuseMethod(syntax);
    const operands = syntax.arguments.map((argument, i) => {
      const value = argument.type === "Literal" ? argument.value : undefined;
      if (value instanceof RegExp && i === 1 && PATTERN_FUNCTIONS.has(name)) return value;
      return value === "" && i === 2 && name === "replace" ? value : inner(argument);
    });
    if (name !== "col") return callFunction(name, operands);
    if (operands.length === 1 && typeof operands[0] === "string") return this.column(operands[0]);
    throw refusal('col takes one name in quotes: col("Sepal.Length").');
  }

  private column(name: string): Node {
    const known = this.columns.get(name);
    if (known) return known;
    const field = this.fields.get(name);
    if (!field) throw unknownColumn(name, this.fields.keys());
    const node = columnNode(field);
    this.columns.set(name, node);
    return node;
  }

  private refuseMember(syntax: acorn.AnyNode): never {
    if (!this.fields.has(this.textOf(syntax))) this.refuseMethod(syntax);
    const text = this.textOf(syntax).slice(0, 80);
    throw refusal(
      `properties cannot be read. For a column of that name, write col(${quote(text)}).`,
    );
  }

  /** Throws if a function would do the work of this method or property. */
  private refuseMethod(syntax: acorn.AnyNode): void {
    const advice =
      syntax.end - syntax.start <= LONGEST_ADVISED && withFunctions(syntax, this.formula);
    if (advice) throw refusal(`a formula has functions, and no methods. Write ${advice}.`);
  }

  private textOf({ start, end }: acorn.AnyNode): string {
    return this.formula.slice(start, end);
  }
}
