# basin render systems/chen -d 10 --set rate=110 -o voice.wav
#
# G. Chen and T. Ueta (1999), Yet another chaotic attractor. International Journal of Bifurcation
# and Chaos 9, 1465-1466.
basin: 1
about: "Chen's attractor: two wings, more tightly wound than those of Lorenz."
controls:
  c: {value: 28, min: 22, max: 28, cc: 1, about: "from two flat wings to a tangle"}
  rate: {value: 1, min: 0, max: 200, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - a = 35; b = 3; c = 28
      - x' = a (y - x)
      - y' = (c - a) x - x z + c y
      - z' = x y - b z
      - x(0) = 3; y(0) = 5; z(0) = 19
    timescale: 0.6
    c: c
    speed: rate
outputs:
  x: system.x
  y: system.y
  z: system.z
