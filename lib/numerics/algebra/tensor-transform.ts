/** Reads a matrix stored by rows from the start of `input`, and writes another to `out`. */
export type TensorTransform = (input: Float64Array, out: Float64Array) => void;

/** The map X ↦ A X Bᵀ, which applies the Kronecker product of A and B one direction at a time. Both are given by rows. */
export function tensorTransform(
  A: readonly ArrayLike<number>[],
  B: readonly ArrayLike<number>[],
): TensorTransform {
  const [a, b] = [A, B].map((rows) => Float64Array.from(rows.flatMap((row) => Array.from(row))));
  const [inner, outer] = [B[0].length, A[0].length];
  const half = new Float64Array(B.length * outer);
  return (input, out) => {
    rowProducts(b, B.length, input, outer, inner, half);
    rowProducts(a, A.length, half, B.length, outer, out);
  };
}

/**
 * Writes P Qᵀ, where P has `p` rows and Q has `q`, each of length n. Two rows of each are taken at once,
 * which halves the loads; an odd last row is paired with itself.
 */
function rowProducts(
  P: Float64Array,
  p: number,
  Q: Float64Array,
  q: number,
  n: number,
  out: Float64Array,
): void {
  for (let i0 = 0; i0 < p; i0 += 2) {
    const i1 = Math.min(i0 + 1, p - 1);
    for (let j0 = 0; j0 < q; j0 += 2) {
      const j1 = Math.min(j0 + 1, q - 1);
      let s00 = 0,
        s01 = 0,
        s10 = 0,
        s11 = 0;
      for (
        let a = i0 * n, b = i1 * n, c = j0 * n, d = j1 * n, end = a + n;
        a < end;
        a++, b++, c++, d++
      ) {
        const p0 = P[a],
          p1 = P[b],
          q0 = Q[c],
          q1 = Q[d];
        s00 += p0 * q0;
        s01 += p0 * q1;
        s10 += p1 * q0;
        s11 += p1 * q1;
      }
      out[i0 * q + j0] = s00;
      out[i0 * q + j1] = s01;
      out[i1 * q + j0] = s10;
      out[i1 * q + j1] = s11;
    }
  }
}
