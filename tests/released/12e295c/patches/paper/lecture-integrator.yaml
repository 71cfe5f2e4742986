# basin render paper/lecture-integrator -d 2 -r 1000 -o integrator.csv
#
# The step should give t - 0.1 up to 1, and the sine (1 - cos 2 pi t) / 2 pi.
basin: 1
about: "Lecture, figure 6: an integrator's answer to a step and to a sine."
nodes:
  step: {plugin: integrator, units: model, in: (t >= 0.1) * (t < 1.1)}
  sine: {plugin: integrator, units: model, in: sin(2 * pi * t)}
outputs:
  step: step.out
  sine: sine.out
