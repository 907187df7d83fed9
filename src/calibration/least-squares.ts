import { Matrix, SingularValueDecomposition } from 'ml-matrix';

export interface LeastSquares {
  values: number[];
  /** The standard error of each, if every row had an error of 1. Huge for one that the rows cannot fix. */
  spreads: number[];
}

/** Of the largest singular value. Anything less is rounding. */
const LEAST_SINGULAR = 1e-12;

/** Needs at least as many rows as unknowns. */
export function leastSquares(rows: number[][], measured: number[]): LeastSquares {
  const svd = new SingularValueDecomposition(new Matrix(rows));
  const { leftSingularVectors: u, rightSingularVectors: v, diagonal, norm2 } = svd;
  const inverse = v.clone().divRowVector(diagonal.map((s) => Math.max(s, LEAST_SINGULAR * norm2)));
  return {
    values: inverse.mmul(u.transpose().mmul(Matrix.columnVector(measured))).to1DArray(),
    spreads: inverse.to2DArray().map((row) => Math.hypot(...row)),
  };
}
