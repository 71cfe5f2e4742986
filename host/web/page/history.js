// The recent past of one signal: its samples, and for slow views the extremes of each stretch.

const SAMPLES = 1 << 17;
export const STRETCH = 128;
export const STRETCHES = 4096;

export class History {
  constructor() {
    this.samples = new Float32Array(SAMPLES);
    this.lows = new Float32Array(STRETCHES);
    this.highs = new Float32Array(STRETCHES);
    this.count = 0;
    /** The samples between two rises through the middle, of late. */
    this.period = SAMPLES;
    this.sinceRise = 0;
    this.top = 0;
    this.bottom = 0;
    this.above = false;
  }

  /** @param {Float32Array} samples */
  add(samples) {
    for (const sample of samples) {
      const stretch = Math.floor(this.count / STRETCH) % STRETCHES;
      const first = this.count % STRETCH === 0;
      if (first || sample < this.lows[stretch]) this.lows[stretch] = sample;
      if (first || sample > this.highs[stretch]) this.highs[stretch] = sample;
      this.samples[this.count++ % SAMPLES] = sample;
      this.follow(sample);
    }
  }

  /**
   * The envelope closes in over a few seconds. A margin keeps noise from counting as rises.
   * @param {number} sample
   */
  follow(sample) {
    const span = this.top - this.bottom;
    this.top = Math.max(sample, this.top - 3e-6 * span);
    this.bottom = Math.min(sample, this.bottom + 3e-6 * span);
    const lean = sample - (this.top + this.bottom) / 2;
    this.sinceRise++;
    if (!this.above && lean > 0.1 * span) {
      this.period *= Math.pow(this.sinceRise / this.period, 0.15);
      this.sinceRise = 0;
      this.above = true;
    } else if (lean < -0.1 * span) {
      this.above = false;
    }
  }

  /**
   * @param {number} age in samples, from 0 for the latest
   * @returns {number}
   */
  at(age) {
    return age < this.count ? this.samples[(this.count - 1 - age) % SAMPLES] : 0;
  }

  /**
   * The lowest and the highest value among some stretches.
   * @param {number} age of the youngest, in stretches
   * @param {number} count
   * @returns {[number, number]} the wrong way round if there were none yet
   */
  extremes(age, count) {
    const latest = Math.floor((this.count - 1) / STRETCH);
    let low = Infinity;
    let high = -Infinity;
    for (let i = Math.max(latest - age - count + 1, 0); i <= latest - age; i++) {
      low = Math.min(low, this.lows[i % STRETCHES]);
      high = Math.max(high, this.highs[i % STRETCHES]);
    }
    return [low, high];
  }

  /**
   * @param {number} rate
   * @returns {boolean} whether it moves at the rate of a tone
   */
  isAudio(rate) {
    return this.period < rate / 25 && this.sinceRise < 4 * rate;
  }
}

/**
 * @param {History[]} histories which grows to fit
 * @param {Float32Array[]} channels
 */
export function record(histories, channels) {
  channels.forEach((samples, index) => {
    histories[index] = histories[index] || new History();
    histories[index].add(samples);
  });
}
