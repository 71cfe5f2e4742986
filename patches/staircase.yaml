# basin render staircase -i yours.wav -o out.wav --set tempo=140
#
# A short pulse on each step adds to what a line attractor holds, and it holds it until the next.
# The bar's start resets it. With some `leak` each stair sags, and the climb levels off.
basin: 1
about: A resonant filter that climbs a stair on each eighth note, and drops at the bar.
category: lowpass
inputs: [in]
controls:
  tempo: {value: 120, min: 20, max: 300, unit: bpm}
  low: {value: 350, min: 50, max: 2000, cc: 74, unit: Hz, about: the cutoff on the lowest stair}
  climb: {value: 4, min: 0, max: 5, cc: 1, unit: octaves, about: the height of the staircase}
  leak: {value: 0, min: 0, max: 20, unit: 1/s, about: how fast each stair sags}
  sync: {value: 0, steps: 2, index: 8, about: follow the song's tempo and bars}
  resonance: {value: 0.5, min: 0, max: 0.95, index: 9, about: how much each stair rings}
  mix: {value: 1, min: 0, max: 1, index: 10, about: 0 is the dry sound}
presets:
  in time: {sync: 1}
  acid: {sync: 1, low: 200, leak: 1.5, climb: 5, resonance: 0.85}
let:
  pace: if(sync, bpm, tempo)
  eighths: if(sync, 2 * beat - 0.1, t * tempo / 30)
  pulse: eighths % 1 > 0.9
  downbeat: bar % 1 < 0.04
nodes:
  began: {plugin: hold, in: t, gate: pulse} # so that a pulse ends even if the song stops in it
  stairs:
    plugin: integrator
    # Each pulse is a tenth of an eighth note long, with an area of 1/8. The bar line has none.
    in: pulse * if(sync, (1 - downbeat) * (t - began.out < 3.1 / bpm), eighths % 8 < 7) * pace / 24
    reset: if(sync, downbeat, eighths % 8 > 7.9)
    leak: leak
  tone:
    plugin: filter
    poles: 2
    resonance: resonance
    in: in
    cutoff: low * 2^(climb * stairs.out)
outputs:
  out: (1 - mix) * in + mix * tanh(0.9 * tone.out)
