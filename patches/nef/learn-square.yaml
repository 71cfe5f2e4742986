# basin render nef/learn-square -d 15 -r 1000 -o learn-square.csv
#
# The pupil starts by giving 0. Each decoder moves against the error, in proportion to its neuron's
# activity. After ten seconds the learning stops, and the pupil is on its own.
basin: 1
about: A population learns to square.
let:
  wave: 0.5 * sin(7.1 * t) + 0.3 * sin(17.3 * t) + 0.2 * sin(28.9 * t)
nodes:
  teacher: {plugin: population, model: ideal, tau: 0.01, in: wave^2}
  pupil:
    plugin: population
    neurons: 100
    decode: out = 0
    learn: out
    tau: 0.01
    in: wave
    out_error: pupil.out - teacher.out
    learning: t < 10
outputs:
  wanted: teacher.out
  out: pupil.out
