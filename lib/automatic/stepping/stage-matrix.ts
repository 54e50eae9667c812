import { EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { LuMatrix } from "../../numerics/algebra/lu.js";
import type { Setting } from "../term.js";

/** The factored Jacobian of a step's equations. */
export interface StageMatrix {
  /** Overwrites values at the nodes with the inverse Jacobian times them. */
  solve(values: Float64Array): void;
}

/** A Jacobian this near to the identity is not worth factoring, in a large system. */
const negligible = 0.03;

/** The whole Jacobian. Its rows go component by component, so a banded system gives a banded matrix. */
export class CoupledMatrix implements StageMatrix {
  readonly lu: LuMatrix;
  private readonly column: Float64Array;
  private identity = false;

  constructor(private readonly setting: Setting) {
    const { size, bandwidth = size - 1, scheme } = setting;
    this.lu = new LuMatrix(size * scheme.points, (bandwidth + 1) * scheme.points - 1);
    this.column = new Float64Array(size * scheme.points);
  }

  /** Factors I − D/leading, where `lu` holds the integrals' derivatives D. Returns false if that is singular. */
  factor(leading: Float64Array): boolean {
    const { lu } = this;
    const { entries, size, bandwidth } = lu;
    this.identity = size > 64;
    for (let row = 0; row < size; row++) {
      const start = lu.index(row, 0);
      const last = Math.min(row + bandwidth, size - 1);
      let sum = 0;
      for (let k = Math.max(row - bandwidth, 0); k <= last; k++) {
        sum += Math.abs((entries[start + k] /= -leading[row % leading.length]));
      }
      entries[start + row] += 1;
      if (!(sum < negligible)) this.identity = false;
    }
    return this.identity || lu.factor();
  }

  solve(values: Float64Array): void {
    if (this.identity) return;
    const { column } = this;
    const { size, scheme } = this.setting;
    const p = scheme.points;
    for (let i = 0; i < size; i++)
      for (let j = 0; j < p; j++) column[i * p + j] = values[j * size + i];
    this.lu.solve(column);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < p; j++) values[j * size + i] = column[i * p + j];
  }
}

/**
 * I − scale · W ⊗ J, for one local matrix W and one Jacobian J. In the eigenvectors of W it falls apart into
 * one system of twice the size of J for each pair of eigenvalues.
 */
export class SplitMatrix implements StageMatrix {
  private readonly vectors: Float64Array;
  private readonly inverseVectors: Float64Array;
  private readonly norm: number;
  /** The real blocks of eigenvalues, each with its first row and its system. */
  private readonly parts: { first: number; block: number[][]; lu: LuMatrix; x: Float64Array }[] =
    [];
  private readonly rotated: Float64Array;
  private identity = false;

  constructor(
    private readonly setting: Setting,
    local: Float64Array,
  ) {
    const { size, bandwidth = size - 1, scheme } = setting;
    const p = scheme.points;
    const matrix = Matrix.from1DArray(p, p, Array.from(local));
    const eigen = new EigenvalueDecomposition(matrix);
    this.norm = Math.max(...Matrix.abs(matrix).sum("row"));
    this.vectors = Float64Array.from(eigen.eigenvectorMatrix.to1DArray());
    this.inverseVectors = Float64Array.from(inverse(eigen.eigenvectorMatrix).to1DArray());
    this.rotated = new Float64Array(p * size);
    for (let first = 0, width; first < p; first += width) {
      width = eigen.imaginaryEigenvalues[first] === 0 ? 1 : 2;
      const last = first + width - 1;
      const block = eigen.diagonalMatrix.subMatrix(first, last, first, last).to2DArray();
      const lu = new LuMatrix(width * size, width * (bandwidth + 1) - 1);
      this.parts.push({ first, block, lu, x: new Float64Array(width * size) });
    }
  }

  /** Returns false if the matrix is singular. */
  factor(scale: number, jacobian: LuMatrix): boolean {
    const { size, bandwidth } = jacobian;
    let largest = 0;
    for (const { block, lu } of this.parts) {
      const width = block.length;
      lu.entries.fill(0);
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let k = Math.max(i - bandwidth, 0); k <= Math.min(i + bandwidth, size - 1); k++) {
          const slope = scale * jacobian.entries[jacobian.index(i, k)];
          sum += Math.abs(slope);
          for (let r = 0; r < width; r++) {
            for (let c = 0; c < width; c++) {
              const unit = i === k && r === c ? 1 : 0;
              lu.entries[lu.index(i * width + r, k * width + c)] = unit - block[r][c] * slope;
            }
          }
        }
        largest = Math.max(largest, sum);
      }
      this.identity = largest * this.norm < negligible;
      if (this.identity) return true;
      if (!lu.factor()) return false;
    }
    return true;
  }

  solve(values: Float64Array): void {
    if (this.identity) return;
    const { rotated } = this;
    const { size } = this.setting;
    this.multiply(this.inverseVectors, values, rotated);
    for (const { first, block, lu, x } of this.parts) {
      const width = block.length;
      for (let r = 0; r < width; r++) {
        for (let i = 0; i < size; i++) x[i * width + r] = rotated[(first + r) * size + i];
      }
      lu.solve(x);
      for (let r = 0; r < width; r++) {
        for (let i = 0; i < size; i++) rotated[(first + r) * size + i] = x[i * width + r];
      }
    }
    this.multiply(this.vectors, rotated, values);
  }

  private multiply(matrix: Float64Array, values: Float64Array, out: Float64Array): void {
    const { size, scheme } = this.setting;
    const p = scheme.points;
    for (let j = 0; j < p; j++) {
      for (let i = 0; i < size; i++) {
        let sum = 0;
        for (let m = 0; m < p; m++) sum += matrix[j * p + m] * values[m * size + i];
        out[j * size + i] = sum;
      }
    }
  }
}
