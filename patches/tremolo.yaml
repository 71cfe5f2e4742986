# basin render tremolo -i yours.wav -o out.wav --set rate=7
#
# The gain starts at 1 and never passes it.
basin: 1
about: A tremolo, from a spiking cyclic attractor.
category: modulator
inputs: [in]
controls:
  rate: {value: 5, min: 0, max: 40, cc: 76, unit: Hz, about: pulses a second}
  depth: {value: 0.7, min: 0, max: 1, cc: 1, about: how far the level dips}
  sync: {value: 0, steps: 2, index: 6, about: follow the song's tempo and bars}
  division: {value: 2, min: 1, max: 8, steps: 8, index: 7, about: "with sync, pulses in a beat"}
presets:
  surf: {rate: 6.5, depth: 0.9}
  sixteenths: {sync: 1, division: 4, depth: 1}
nodes:
  lfo: {plugin: oscillator, rate: "if(sync, bpm / 60 * division, rate)", reset: sync * (beat % 1 < 0.5)}
outputs:
  out: in * (1 - depth * (1 - lfo.x) / 2)
