/** Symmetric positive definite systems, by a Cholesky factorisation that skips the zeros with which rows begin. */

/** Rows that are eliminated together, which saves most of the loads from memory. */
const PANEL = 4;

export class Cholesky {
  /** Row by row. Put the lower triangle here; `factorise` replaces it by the factor. */
  readonly matrix: Float64Array;
  /** The first column of each row that is not 0. The factor has the same zeros before it. */
  private readonly starts: Int32Array;

  constructor(readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.starts = new Int32Array(size);
  }

  /** Returns whether the matrix is positive definite. */
  factorise(): boolean {
    const { size, matrix, starts } = this;
    for (let row = 0; row < size; row++) {
      starts[row] = 0;
      while (starts[row] < row && matrix[row * size + starts[row]] === 0) starts[row]++;
    }
    for (let top = 0; top < size; top += PANEL) {
      const isWhole = top + PANEL <= size;
      if (isWhole) this.eliminatePanel(top);
      for (let row = top; row < Math.min(top + PANEL, size); row++) {
        for (let column = Math.max(starts[row], isWhole ? top : 0); column <= row; column++) {
          let rest = matrix[row * size + column];
          for (let k = Math.max(starts[row], starts[column]); k < column; k++) {
            rest -= matrix[row * size + k] * matrix[column * size + k];
          }
          if (column === row && !(rest > 0)) return false;
          matrix[row * size + column] = column === row ? Math.sqrt(rest) : rest / matrix[column * size + column];
        }
      }
    }
    return true;
  }

  /** Replaces a right-hand side by the solution. */
  solve(values: Float64Array): void {
    const { size, matrix, starts } = this;
    for (let row = 0; row < size; row++) {
      let rest = values[row];
      for (let k = starts[row]; k < row; k++) rest -= matrix[row * size + k] * values[k];
      values[row] = rest / matrix[row * size + row];
    }
    for (let row = size - 1; row >= 0; row--) {
      values[row] /= matrix[row * size + row];
      for (let k = starts[row]; k < row; k++) values[k] -= matrix[row * size + k] * values[row];
    }
  }

  /** The columns before `top`, in the four rows from there. */
  private eliminatePanel(top: number): void {
    const { size, matrix, starts } = this;
    const first = Math.min(...starts.subarray(top, top + PANEL));
    const a = top * size;
    const b = a + size;
    const c = b + size;
    const d = c + size;
    for (let column = first; column < top; column++) {
      const done = column * size;
      let restA = matrix[a + column];
      let restB = matrix[b + column];
      let restC = matrix[c + column];
      let restD = matrix[d + column];
      for (let k = Math.max(first, starts[column]); k < column; k++) {
        const factor = matrix[done + k];
        restA -= matrix[a + k] * factor;
        restB -= matrix[b + k] * factor;
        restC -= matrix[c + k] * factor;
        restD -= matrix[d + k] * factor;
      }
      const pivot = matrix[done + column];
      matrix[a + column] = restA / pivot;
      matrix[b + column] = restB / pivot;
      matrix[c + column] = restC / pivot;
      matrix[d + column] = restD / pivot;
    }
  }
}
