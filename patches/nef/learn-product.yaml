# basin render nef/learn-product -d 35 -r 1000 -o learn-product.csv
#
# Two dimensions have more places to visit, so this takes longer than nef/learn-square. The learning
# stops after thirty seconds.
basin: 1
about: A population learns to multiply.
let:
  first: 0.6 * sin(7.1 * t) + 0.4 * sin(23.3 * t)
  second: 0.6 * sin(11.3 * t) + 0.4 * sin(18.7 * t)
nodes:
  teacher: {plugin: population, model: ideal, tau: 0.01, in: first * second}
  pupil:
    plugin: population
    neurons: 200
    inputs: a, b
    radius: 1.42
    decode: out = 0
    learn: out
    tau: 0.01
    a: first
    b: second
    out_error: pupil.out - teacher.out
    learning: t < 30
outputs:
  wanted: teacher.out
  out: pupil.out
