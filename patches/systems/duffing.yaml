# basin render systems/duffing -d 10 --set rate=110 -o voice.wav
#
# The force keeps its own period, so the chaos stays in time with `rate`.
#
# P. Holmes (1979), A nonlinear oscillator with a strange attractor. Philosophical Transactions of
# the Royal Society A 292, 419-448.
basin: 1
about: "The forced Duffing oscillator: a ball that is shaken between two wells."
controls:
  gamma: {value: 0.5, min: 0.2, max: 0.55, cc: 1, about: "the force: one well at 0.2, and both from 0.32"}
  rate: {value: 1, min: 0, max: 200, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - delta = 0.3; gamma = 0.5; omega = 1.2
      - x'' + delta x' - x + x^3 = gamma cos(omega t)
      - x(0) = 1
    timescale: 2 * pi / 1.2
    gamma: gamma
    speed: rate
outputs:
  x: system.x
  x_dot: system.x_dot
