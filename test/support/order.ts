/** The least-squares slope of −log(error) against log(size). */
export function observedOrder(sizes: number[], errorAt: (size: number) => number) {
  const x = sizes.map(Math.log);
  const y = sizes.map((size) => -Math.log(errorAt(size)));
  const mean = x.reduce((a, b) => a + b) / x.length;
  const covariance = (v: number[]) => v.reduce((sum, value, k) => sum + (x[k] - mean) * value, 0);
  return covariance(y) / covariance(x.map((value) => value - mean));
}
