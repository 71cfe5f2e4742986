# basin render systems/hindmarsh-rose -d 10 --set rate=20 -o voice.wav
#
# x is the voltage, and z the slow current that ends a burst.
#
# J. L. Hindmarsh and R. M. Rose (1984), A model of neuronal bursting using three coupled first
# order differential equations. Proceedings of the Royal Society B 221, 87-102.
basin: 1
about: "The Hindmarsh-Rose neuron: irregular bursts of spikes."
controls:
  I: {value: 3.25, min: 1.8, max: 3.8, cc: 1, about: "the current: regular bursts, then chaos, then steady firing"}
  rate: {value: 1, min: 0, max: 20, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - r = 0.006; s = 4; I = 3.25
      - x' = y - x^3 + 3x^2 - z + I
      - y' = 1 - 5x^2 - y
      - z' = r (s (x + 1.6) - z)
      - x(0) = -1; y(0) = -5; z(0) = 3
    timescale: 25
    I: I
    speed: rate
outputs:
  x: system.x
  y: system.y
  z: system.z
