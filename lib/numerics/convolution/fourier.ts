import FFT from "fft.js";

/**
 * The discrete Fourier transform of `size` real numbers, a power of two. A spectrum holds the
 * frequencies 0 … size/2 as pairs (real, imaginary): `size + 2` numbers.
 */
export class RealFourier {
  /** The real sequence: fill it before `forward`, read it after `inverse`. */
  readonly signal: Float64Array;
  private readonly fft: FFT;
  private readonly work: Float64Array;

  constructor(readonly size: number) {
    this.fft = new FFT(size);
    this.signal = new Float64Array(size);
    this.work = new Float64Array(2 * size);
  }

  /** Writes the spectrum of `signal`. */
  forward(spectrum: Float64Array): Float64Array {
    this.fft.realTransform(this.work, this.signal);
    spectrum.set(this.work.subarray(0, this.size + 2));
    return spectrum;
  }

  /** The spectrum of `values[from … to)`, padded with zeros. */
  spectrum(values: ArrayLike<number>, from = 0, to: number = values.length): Float64Array {
    this.signal.fill(0);
    for (let i = from; i < to; i++) this.signal[i - from] = values[i];
    return this.forward(new Float64Array(this.size + 2));
  }

  /** Sets `signal` from its spectrum, through the Hartley transform, which is its own inverse. */
  inverse(spectrum: Float64Array): Float64Array {
    this.hartley(spectrum, 1 / this.size);
    this.fft.realTransform(this.work, this.signal);
    this.hartley(this.work, 1);
    return this.signal;
  }

  private hartley(spectrum: Float64Array, scale: number): void {
    const { signal, size } = this;
    signal[0] = scale * spectrum[0];
    for (let k = 1; 2 * k <= size; k++) {
      signal[k] = scale * (spectrum[2 * k] - spectrum[2 * k + 1]);
      signal[size - k] = scale * (spectrum[2 * k] + spectrum[2 * k + 1]);
    }
  }
}

/** Adds the product of the spectra `a` and `b` to `sum`. */
export function addSpectralProduct(sum: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let k = 0; k < sum.length; k += 2) {
    sum[k] += a[k] * b[k] - a[k + 1] * b[k + 1];
    sum[k + 1] += a[k] * b[k + 1] + a[k + 1] * b[k];
  }
}
