import type { Runtime, Session } from "node:inspector";
import { createRequire } from "node:module";

/** Reads the variables that a function has captured. Only the debugger's protocol can. */
export class ClosureReader {
  readonly #session: Session;
  /** Values cross between this code and the protocol through here. */
  readonly #tray: { value?: unknown } = {};
  readonly #trayId: string | undefined;

  /** Throws where Node was built without its inspector. The session is in-process: no port is opened. */
  constructor() {
    const inspector: typeof import("node:inspector") = createRequire(import.meta.url)(
      "node:inspector",
    );
    this.#session = new inspector.Session();
    this.#session.connect();
    const key = Symbol.for("munge.tray");
    Reflect.set(globalThis, key, this.#tray);
    try {
      const expression = 'globalThis[Symbol.for("munge.tray")]';
      this.#trayId = this.#post<Runtime.EvaluateReturnType>("evaluate", {
        expression,
      }).result.objectId;
    } finally {
      Reflect.deleteProperty(globalThis, key);
    }
  }

  close(): void {
    this.#session.disconnect();
  }

  /** The values of those of `names` that are not globals. */
  read(fn: unknown, names: ReadonlySet<string>): Map<string, unknown> {
    this.#tray.value = fn;
    const { internalProperties = [] } = this.#properties(
      this.#call("function () { return this.value; }"),
    );
    const scopes = internalProperties.find(({ name }) => name === "[[Scopes]]")?.value;
    if (!scopes) throw new Error("the function has no scopes.");
    const values = new Map<string, unknown>();
    for (const { value: scope } of this.#properties(scopes).result) {
      if (!scope?.objectId || scope.description === "Global" || values.size === names.size)
        continue;
      for (const { name, value: remote } of this.#properties(scope).result) {
        if (!remote || !names.has(name) || values.has(name)) continue;
        const { objectId, unserializableValue, value } = remote;
        const argument = objectId
          ? { objectId }
          : unserializableValue
            ? { unserializableValue }
            : { value };
        this.#call("function (value) { this.value = value; }", argument);
        values.set(name, this.#tray.value);
      }
    }
    return values;
  }

  #properties({ objectId }: Runtime.RemoteObject) {
    return this.#post<Runtime.GetPropertiesReturnType>("getProperties", {
      objectId,
      ownProperties: true,
    });
  }

  #call(functionDeclaration: string, ...args: Runtime.CallArgument[]): Runtime.RemoteObject {
    const parameters = { objectId: this.#trayId, functionDeclaration, arguments: args };
    return this.#post<Runtime.CallFunctionOnReturnType>("callFunctionOn", parameters).result;
  }

  /** A session on the same thread answers before `post` returns. */
  #post<T>(method: string, parameters: object): T {
    let answer: unknown;
    this.#session.post(`Runtime.${method}`, parameters, (error, result) => {
      if (!error) answer = result;
    });
    if (!answer) throw new Error(`the inspector refused ${method}.`);
    return answer as T;
  }
}
