// The audio thread: a short buffer between the server's clock and the sound card's. It plays the
// very samples while the two agree, and leans on its speed by under a cent when they drift.

const SIZE = 1 << 15; // frames
const FIRST_TARGET = 4096; // of them waiting, which is 85 ms
const MOST_TARGET = 12288; // each gap raises it, since a busy machine will leave more
const LEEWAY = 480;
const STALE = 6144; // beyond the target
const LEAN = 1 / 2048;

class Player extends AudioWorkletProcessor {
  constructor() {
    super();
    this.frames = new Float32Array(2 * SIZE);
    this.written = 0;
    this.position = 0;
    this.target = FIRST_TARGET;
    this.usual = FIRST_TARGET; // how many have been waiting of late
    this.playing = false;
    this.gaps = 0;
    this.cycles = 0;
    /** @type {MessagePort | undefined} */
    this.source = undefined;
    this.port.onmessage = ({ data: source }) => {
      this.source = source;
      source.onmessage = (/** @type {MessageEvent} */ { data }) => this.take(new Float32Array(data, 8));
    };
  }

  /** @param {Float32Array} block left and right in turn */
  take(block) {
    this.frames.set(block, 2 * (this.written % SIZE));
    this.written += block.length / 2;
  }

  /**
   * Catmull-Rom between the frames.
   * @param {number} side
   * @returns {number}
   */
  read(side) {
    const whole = Math.floor(this.position);
    const t = this.position - whole;
    const a = this.frames[2 * ((whole + SIZE - 1) % SIZE) + side];
    const b = this.frames[2 * (whole % SIZE) + side];
    const c = this.frames[2 * ((whole + 1) % SIZE) + side];
    const d = this.frames[2 * ((whole + 2) % SIZE) + side];
    return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
  }

  /**
   * @param {Float32Array[][]} _inputs
   * @param {Float32Array[][]} outputs
   * @returns {boolean}
   */
  process(_inputs, [[left, right]]) {
    if (this.source && this.cycles++ % 32 === 0) this.source.postMessage(0);
    const waiting = this.written - this.position;
    if (waiting > this.target + STALE || (!this.playing && waiting >= this.target)) {
      this.position = this.written - this.target;
      this.usual = this.target;
      this.playing = true;
    } else if (this.playing && waiting < left.length + 4) {
      this.playing = false;
      this.target = Math.min(this.target + 768, MOST_TARGET);
      this.port.postMessage(++this.gaps);
    }
    if (!this.playing) return true;

    this.usual += 0.005 * (this.written - this.position - this.usual);
    const off = this.usual - this.target;
    for (let i = 0; i < left.length; i++) {
      left[i] = this.read(0);
      right[i] = this.read(1);
      // It leans on until it is at a whole frame again.
      this.position += Math.abs(off) > LEEWAY || this.position % 1 ? 1 + Math.sign(off) * LEAN : 1;
    }
    return true;
  }
}

registerProcessor("player", Player);

export {};
