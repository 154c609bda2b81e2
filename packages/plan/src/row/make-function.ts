/** A function made from source, or `undefined` where the platform forbids making code. */
export function makeFunction<F>(parameters: readonly string[], body: string): F | undefined {
  try {
    return new Function(...parameters, `"use strict";\n${body}`) as F;
  } catch (thrown) {
    // A content security policy gives an EvalError. A SyntaxError would be a fault of ours.
    if (thrown instanceof SyntaxError) throw thrown;
    return undefined;
  }
}
