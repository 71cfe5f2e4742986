# basin render systems/halvorsen -d 10 --set rate=110 -o voice.wav
#
# J. C. Sprott (2003), Chaos and Time-Series Analysis. Oxford University Press.
basin: 1
about: "Halvorsen's attractor: three lobes that take turns."
controls:
  a: {value: 1.4, min: 1.35, max: 2, cc: 1, about: "damping: chaos at 1.4, and a cycle at 2"}
  rate: {value: 1, min: 0, max: 200, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - a = 1.4
      - x' = -a x - 4y - 4z - y^2
      - y' = -a y - 4z - 4x - z^2
      - z' = -a z - 4x - 4y - x^2
      - x(0) = -5
    timescale: 1.5
    a: a
    speed: rate
outputs:
  x: system.x
  y: system.y
  z: system.z
