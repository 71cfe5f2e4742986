# basin render nef/oscillator -d 4 -r 1000 -o oscillator.csv
#
# For the dynamics x' = f(x), feed back x + tau f(x). Here f turns the point (x, y), and a short
# kick sets it going. Nothing holds its radius, so that slowly drifts.
basin: 1
about: A population that is wired to itself oscillates.
controls:
  rate: {value: 1, min: -4, max: 4, unit: Hz}
let:
  turn: 0.1 * 2 * pi * rate
  kick: 0.8 * (t < 0.1)
nodes:
  point:
    plugin: population
    neurons: 200
    inputs: x, y
    tau: 0.1
    x: point.x - turn * point.y + kick
    y: point.y + turn * point.x
outputs:
  out: point.x
  y: point.y
