# basin run lorenz-keys --connect
#
# Connect a keyboard to basin:midi_in. Chaos is folded into a wind, and a ringing filter picks the
# key's pitch out of it, as a flute does from breath.
basin: 1
about: A MIDI voice, whose keys tune a resonant spiking filter on Lorenz chaos.
category: instrument
controls:
  wind: {value: 0.5, min: 0.05, max: 1, cc: 1, about: from a steady tone to ringing chaos}
  ring: {value: 0.99, min: 0.7, max: 1, cc: 71, about: the resonance}
  release: {value: 0.4, min: 0.03, max: 3, cc: 72, unit: s, about: how long a note takes to fade}
  drone: {value: 0, min: 0, max: 1, cc: 73, about: how loud it is with no key down}
  level: {value: 0.7, min: 0, max: 1, cc: 7}
presets:
  flute: {wind: 0.15, release: 0.15}
  gale: {wind: 1, ring: 0.93, release: 1.5, drone: 0.15}
let:
  loudness: max(drone, midi.gate * midi.velocity)
nodes:
  chaos: {plugin: lorenz, neurons: 600, speed: 30}
  pipe:
    plugin: filter
    poles: 2
    # Higher keys get more folds, so that there is wind at every pitch. What the pipe gets back from
    # itself holds it in tune.
    in: wind * sin(midi.hz / 25 * chaos.y + 7 * chaos.z) + 0.3 * (1 - wind) * tanh(20 * pipe.band)
    cutoff: midi.hz * 2^(2 * midi.bend / 12)
    resonance: ring
  swell:
    plugin: filter
    cutoff: 25
    # With no key down it is shown only a part of the way that it has to go, which slows it.
    in: swell.out + (loudness - swell.out) * max(midi.gate, 0.03 / release)
outputs:
  out: level * swell.out * tanh(6 * pipe.band + 0.15 * wind * pipe.high)
