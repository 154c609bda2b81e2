import { MungeError } from "@munge/base";
import type { Node } from "../../expression/nodes.ts";
import { MOST_TEXT_LENGTH } from "../../packing/numbers.ts";
import { conversionCode, type Emitter, type ReferencedKind } from "../code.ts";
import { Constants } from "../constants.ts";
import { literalCode } from "../literals.ts";
import { embeddedRuntime } from "./embedded-runtime.ts";
import { parametersCode, type UserCode } from "./parameters.ts";
import type { ModuleRuntimeName } from "./runtime.ts";

/** Emits code that runs elsewhere, so it keeps the source of all that the code refers to. */
export class ModuleEmitter implements Emitter {
  readonly constants = new Constants();
  private readonly embedded = embeddedRuntime();
  /** The declarations that the code calls directly. */
  private readonly called = new Set<string>();
  private readonly references = new Map<Node, string>();
  private packedLength = 0;

  /** `required` are the keys that every row must have. */
  constructor(
    private readonly required: ReadonlySet<string>,
    readonly userCode: UserCode,
  ) {}

  constant(code: string): string {
    return this.constants.add(code);
  }

  number(value: number): string {
    return literalCode(value);
  }

  runtime(name: ModuleRuntimeName): string {
    const declared = this.embedded.names[name];
    this.called.add(declared);
    return declared;
  }

  packed(text: string): string {
    this.packedLength += text.length;
    if (this.packedLength <= MOST_TEXT_LENGTH) return `"${text}"`;
    const [size, most] = [this.packedLength, MOST_TEXT_LENGTH].map((n) => Math.ceil(n / 2 ** 20));
    const problem = `a module may have up to ${most} MiB, and this one has ${size} or more. Train a smaller model.`;
    throw new MungeError("LIMIT_EXCEEDED", problem);
  }

  reference(node: Node<ReferencedKind>): string {
    const name = this.references.get(node) ?? this.constant(parametersCode(node, this));
    this.references.set(node, name);
    return name;
  }

  read(column: Node<"column">, isRequired = this.required.has(column.name)): string {
    const raw = `${this.runtime("take")}(row, ${literalCode(column.name)}, ${isRequired})`;
    return conversionCode(column, raw, this);
  }

  /** The code of the runtime's declarations that have been called for, and of those that they use. */
  declarations(): string[] {
    const { declarations } = this.embedded;
    const usesOf = new Map(declarations.map(({ name, uses }) => [name, uses]));
    const needed = new Set(this.called);
    // A Set's loop also visits what is added during it.
    for (const name of needed) {
      for (const used of usesOf.get(name) ?? []) needed.add(used);
    }
    return declarations.filter(({ name }) => needed.has(name)).map(({ code }) => code);
  }
}
