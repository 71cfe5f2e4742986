# basin render systems/rossler -d 10 --set rate=110 -o voice.wav
#
# It is close to one pitch, with an amplitude that wanders. z is silent but for a spike now and
# then.
#
# O. E. Rössler (1976), An equation for continuous chaos. Physics Letters A 57, 397-398.
basin: 1
about: "Rössler's attractor: a slow spiral with a sudden fold."
controls:
  c: {value: 5.7, min: 2.5, max: 8, cc: 1, about: "a cycle at 2.5 that doubles its period, and chaos from 4.2"}
  rate: {value: 1, min: 0, max: 120, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - a = 0.2; b = 0.2; c = 5.7
      - x' = -y - z
      - y' = x + a y
      - z' = b + z (x - c)
      - x(0) = 1; y(0) = -5; z(0) = 0.1
    timescale: 5.9
    c: c
    speed: rate
outputs:
  x: system.x
  y: system.y
  z: system.z
