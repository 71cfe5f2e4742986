# basin render systems/hastings-powell -d 10 --set rate=110 -o voice.wav
#
# y eats x, and z eats y.
#
# A. Hastings and T. Powell (1991), Chaos in a three-species food chain. Ecology 72, 896-903.
basin: 1
about: "The Hastings-Powell food chain: a teacup of fast and slow cycles."
controls:
  b1: {value: 3, min: 2.2, max: 3.5, cc: 1, about: "how soon y is sated: a cycle at 2.2, and chaos at 3"}
  rate: {value: 1, min: 0, max: 200, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - a1 = 5; b1 = 3; a2 = 0.1; b2 = 2; d1 = 0.4; d2 = 0.01
      - f1 = a1 x/(1 + b1 x); f2 = a2 y/(1 + b2 y)
      - x' = x (1 - x) - f1 y
      - y' = f1 y - f2 z - d1 y
      - z' = f2 z - d2 z
      - x(0) = 0.75; y(0) = 0.17; z(0) = 9.9
    timescale: 25
    b1: b1
    speed: rate
outputs:
  x: system.x
  y: system.y
  z: system.z
