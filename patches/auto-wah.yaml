# basin render auto-wah -i guitar.wav -o out.wav
#
# One spiking integrator follows the loudness, and two more make the filter that it opens.
basin: 1
about: A resonant filter that opens as you play louder.
category: filter
inputs: [in]
controls:
  sensitivity: {value: 10, min: 0, max: 100, cc: 1, about: raise it for a quiet source}
  low: {value: 280, min: 50, max: 2000, cc: 74, unit: Hz, about: the cutoff in silence}
  sweep: {value: 3.2, min: 0, max: 5, unit: octaves, about: how far it opens}
  resonance: {value: 0.75, min: 0, max: 0.95, cc: 71, about: how much it quacks}
  release: {value: 5, min: 1, max: 25, scale: log, unit: Hz, index: 8, about: higher closes sooner}
  mix: {value: 1, min: 0, max: 1, index: 9, about: 0 is the dry sound}
presets:
  funk: {sensitivity: 20, resonance: 0.88, release: 12}
  bass: {low: 90, sweep: 3.8, resonance: 0.6, mix: 0.8}
let:
  rising: abs(in) > envelope.out
  opening: tanh(sensitivity * envelope.out)
nodes:
  envelope:
    plugin: filter
    in: abs(in)
    # The node reads its own last sample: it rises quickly, and falls slowly.
    cutoff: if(rising, 30, release)
  wah:
    plugin: filter
    poles: 2
    in: in
    cutoff: low * 2^(sweep * opening)
    resonance: resonance
outputs:
  # Room for the resonance, and a soft limit for when a loud note sits right on it.
  out: (1 - mix) * in + mix * tanh((1 - 0.4 * resonance) * wah.out)
