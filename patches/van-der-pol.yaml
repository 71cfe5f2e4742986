# basin render van-der-pol -d 4 -o voice.wav
#
# A relaxation oscillator at audio rate. Its equations, with mu = 2, have the period 7.63, so times
# 763 they make 100 Hz at speed 1. x is round and hollow; y, its slope, is reedy.
# For a glide, add: --set 'voice.speed=0.55*2^(t/2)'
basin: 1
about: A van der Pol oscillator in spiking neurons, as a voice.
category: oscillator
controls:
  pitch: {value: 110, min: 20, max: 660, cc: 74, unit: Hz}
  edge: {value: 0.5, min: 0, max: 1, cc: 1, about: from the round x to the reedy y}
  level: {value: 0.5, min: 0, max: 0.9, cc: 7}
presets:
  hollow: {edge: 0}
  reed: {edge: 1, pitch: 220}
nodes:
  voice:
    plugin: dynamics
    equations:
      - x' = 763 * y
      - y' = 763 * (2 * (1 - x^2) * y - x)
    start: [0.1, 0]
    neurons: 400
    speed: pitch / 100
outputs:
  out: level * ((1 - edge) * voice.x + edge * voice.y)
