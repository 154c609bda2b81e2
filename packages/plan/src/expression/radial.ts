/** `intercept + Σ weights[i] × exp(−gamma × distance²(operands, centre i))`, added in order. */
export interface RadialBasis {
  readonly gamma: number;
  readonly intercept: number;
  readonly weights: readonly number[];
  /** One centre after another. */
  readonly centers: readonly number[];
}

/** Fill `inputs` with one row's operands, then call `score`. */
export function radialScorer({ gamma, intercept, ...basis }: RadialBasis, width: number) {
  const inputs = new Float64Array(width);
  const weights = Float64Array.from(basis.weights);
  const centers = Float64Array.from(basis.centers);
  function score(): number {
    if (inputs.includes(Number.NaN)) return Number.NaN;
    let sum = intercept;
    for (let i = 0; i < weights.length; i++) {
      let distance = 0;
      for (let k = 0, at = i * width; k < width; k++, at++) {
        const gap = inputs[k] - centers[at];
        distance += gap * gap;
      }
      sum += weights[i] * Math.exp(-gamma * distance);
    }
    return sum;
  }
  return { inputs, score };
}
