# basin render staircase -i yours.wav -o out.wav --set tempo=140
#
# A short pulse on each step adds to what a line attractor holds, and it holds it until the next.
# The bar's start resets it. With some `leak` each stair sags, and the climb levels off.
basin: 1
about: A resonant filter that climbs a stair on each eighth note, and drops at the bar.
inputs: [in]
controls:
  tempo: {value: 120, min: 20, max: 300, unit: bpm}
  low: {value: 350, min: 50, max: 2000, cc: 74, unit: Hz, about: the cutoff on the lowest stair}
  climb: {value: 4, min: 0, max: 5, cc: 1, unit: octaves, about: the height of the staircase}
  leak: {value: 0, min: 0, max: 20, unit: 1/s, about: how fast each stair sags}
let:
  eighths: t * tempo / 30
nodes:
  stairs:
    plugin: integrator
    # Seven pulses to the bar, each a tenth of an eighth note long, with an area of 1/8.
    in: (eighths % 1 > 0.9) * (eighths % 8 < 7) * tempo / 24
    reset: eighths % 8 > 7.9
    leak: leak
  tone:
    plugin: filter
    poles: 2
    resonance: 0.5
    in: in
    cutoff: low * 2^(climb * stairs.out)
outputs:
  out: tanh(0.9 * tone.out)
