# basin render systems/lorenz -d 10 --set rate=110 -o voice.wav
#
# The plugin `lorenz` is the paper's own network for these equations.
#
# E. N. Lorenz (1963), Deterministic nonperiodic flow. Journal of the Atmospheric Sciences 20,
# 130-141.
basin: 1
about: "The Lorenz attractor: two wings, and no telling when it changes sides."
controls:
  rho: {value: 28, min: 26, max: 60, cc: 1, about: "how hard the fluid is heated"}
  rate: {value: 1, min: 0, max: 200, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - sigma = 10; rho = 28; beta = 8/3
      - x' = sigma (y - x)
      - y' = x (rho - z) - y
      - z' = x y - beta z
      - x(0) = 1; y(0) = 3; z(0) = 15
    timescale: 0.75
    rho: rho
    speed: rate
outputs:
  x: system.x
  y: system.y
  z: system.z
