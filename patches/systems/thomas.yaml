# basin render systems/thomas -d 10 --set rate=110 -o voice.wav
#
# The three states are alike, so they serve as three modulators of one kind.
#
# R. Thomas (1999), Deterministic chaos seen in terms of feedback circuits. International Journal of
# Bifurcation and Chaos 9, 1889-1905.
basin: 1
about: "Thomas's attractor: a slow wander through a lattice."
controls:
  b: {value: 0.185, min: 0.15, max: 0.3, cc: 1, about: "friction: a cycle at 0.3; chaos and cycles take turns below 0.208"}
  rate: {value: 1, min: 0, max: 200, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - b = 0.185
      - x' = sin(y) - b x
      - y' = sin(z) - b y
      - z' = sin(x) - b z
      - x(0) = 2; y(0) = 2.4; z(0) = 3.2
    timescale: 16
    b: b
    speed: rate
outputs:
  x: system.x
  y: system.y
  z: system.z
