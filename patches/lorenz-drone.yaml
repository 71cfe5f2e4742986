# basin render lorenz-drone -d 20 -o drone.wav
#
# At audio rate each turn round a wing is one cycle of a growl. A slow oscillator leads rho from
# chaos up to where the orbit closes into a tone, and back; the pitch rises with it.
basin: 1
about: A stereo drone of Lorenz chaos at audio rate, drifting between growl and tone.
category: generator
controls:
  speed: {value: 48, min: 10, max: 120, cc: 74, about: the pitch}
  drift: {value: 0.04, min: 0, max: 2, cc: 76, unit: Hz, about: how often it goes there and back}
  reach: {value: 3.3, min: 0, max: 3.4, cc: 1, unit: octaves, about: how far rho rises from 28}
  level: {value: 0.6, min: 0, max: 1, cc: 7}
presets:
  growl: {speed: 30, reach: 0}
  tide: {speed: 70, drift: 0.15}
let:
  gain: level * min(1, 20 * t) # it fades in
nodes:
  tide: {plugin: oscillator, rate: drift}
  chaos:
    plugin: lorenz
    neurons: 1000
    speed: speed
    rho: 28 * 2^(reach * (1 - tide.x) / 2)
  # A long stay in one wing is a constant offset, which speakers do not want.
  mid: {plugin: filter, in: chaos.y, cutoff: 30}
  side: {plugin: filter, in: chaos.z, cutoff: 30}
outputs:
  # tanh keeps a margin.
  left: gain * tanh(1.2 * mid.high + 0.7 * side.high)
  right: gain * tanh(1.2 * mid.high - 0.7 * side.high)
