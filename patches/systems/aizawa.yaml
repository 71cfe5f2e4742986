# basin render systems/aizawa -d 10 --set rate=110 -o voice.wav
#
# x and y are a tone that swells and fades, and z is its slow envelope.
#
# W. F. Langford (1984), Numerical studies of torus bifurcations. International Series of Numerical
# Mathematics 70, 285-295.
basin: 1
about: "Langford's attractor, known as Aizawa's: a sphere with a tube through it."
controls:
  d: {value: 3.5, min: 2, max: 5, cc: 1, about: "how fast it turns about its axis"}
  rate: {value: 1, min: 0, max: 200, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - a = 0.95; b = 0.7; c = 0.6; d = 3.5; g = 0.25; f = 0.1
      - x' = (z - b) x - d y
      - y' = d x + (z - b) y
      - z' = c + a z - z^3/3 - (x^2 + y^2) (1 + g z) + f z x^3
      - x(0) = 0.1
    timescale: 1.8
    d: d
    speed: rate
outputs:
  x: system.x
  y: system.y
  z: system.z
