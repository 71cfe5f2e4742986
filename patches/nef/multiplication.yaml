# basin render nef/multiplication -d 6 -r 1000 -o multiplication.csv
#
# A product needs one population that encodes both values. Its radius reaches their corners, and
# its encoders lie on the diagonals, because 4 a b = (a + b)^2 - (a - b)^2.
basin: 1
about: A population of two dimensions multiplies.
let:
  slow: sin(t)
  fast: sin(5 * t)
nodes:
  a: {plugin: population, neurons: 100, in: slow}
  b: {plugin: population, neurons: 100, in: fast}
  both:
    plugin: population
    neurons: 200
    inputs: a, b
    decode: product = a * b
    radius: 1.42
    encoders: diagonal
    a: a.out
    b: b.out
  result: {plugin: population, neurons: 100, tau: 0.01, in: both.product}
outputs:
  slow: slow
  fast: fast
  out: result.out
