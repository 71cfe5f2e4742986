# basin render systems/rucklidge -d 10 --set rate=110 -o voice.wav
#
# A. M. Rucklidge (1992), Chaos in models of double convection. Journal of Fluid Mechanics 237,
# 209-229.
basin: 1
about: "Rucklidge's attractor: convection in a magnetic field."
controls:
  lambda: {value: 6.7, min: 6, max: 9, cc: 1, about: "how hard the fluid is driven"}
  rate: {value: 1, min: 0, max: 200, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - kappa = 2; lambda = 6.7
      - x' = -kappa x + lambda y - y z
      - y' = x
      - z' = -z + y^2
      - x(0) = 1; z(0) = 4.5
    timescale: 3.5
    lambda: lambda
    speed: rate
outputs:
  x: system.x
  y: system.y
  z: system.z
