import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { factorOrRefuse, factorWithCondition } from "../../../lib/numerics/algebra/condition.js";
import { LuMatrix } from "../../../lib/numerics/algebra/lu.js";

function build(size, bandwidth, entry) {
  const [lu, dense] = [new LuMatrix(size, bandwidth), Matrix.zeros(size, size)];
  for (let i = 0; i < size; i++) {
    for (let j = Math.max(i - bandwidth, 0); j <= Math.min(i + bandwidth, size - 1); j++) {
      dense.set(i, j, (lu.entries[lu.index(i, j)] = entry(i, j)));
    }
  }
  return { lu, dense };
}

const scattered = (i, j) => Math.sin(1 + 7 * i * i + 3 * j * j * j + i * j);
const hilbert = (i, j) => 1 / (i + j + 1);

test.each([2, 19])("the transposed solve inverts the transpose at bandwidth %i", (bandwidth) => {
  const { lu, dense } = build(20, bandwidth, scattered);
  const solution = Array.from({ length: 20 }, (_, i) => Math.cos(i));
  const x = Float64Array.from(Matrix.rowVector(solution).mmul(dense).getRow(0));
  lu.factor();
  lu.solveTransposed(x);
  x.forEach((value, i) => expect(value).toBeCloseTo(solution[i], 10));
});

test.each([
  [8, 7, hilbert],
  [20, 2, scattered],
  [30, 29, scattered],
  [1, 0, scattered],
])("the estimate is within a factor 3 below Skeel's number at size %i", (size, band, entry) => {
  const { lu, dense } = build(size, band, entry);
  const exact = Math.max(...inverse(dense).abs().mmul(dense.clone().abs()).sum("row"));
  const ratio = factorWithCondition(lu) / exact;
  expect(ratio).toBeGreaterThan(1 / 3);
  expect(ratio).toBeLessThan(1.001);
});

test("nearly singular and singular matrices are refused with advice", () => {
  const refuse = (entry) => () => factorOrRefuse(build(13, 12, entry).lu, "It", "Use fewer.");
  expect(refuse(hilbert)).toThrow(/It has a condition number of about .* Use fewer/);
  expect(refuse(() => 1)).toThrow(expect.objectContaining({ code: "ill-conditioned" }));
});
