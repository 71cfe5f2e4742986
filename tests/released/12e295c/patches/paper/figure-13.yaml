# basin render paper/figure-13 -d 3 -r 1000 -o figure-13.csv
#
# The bump is put at 0.2 turns. It follows a command of 0.8 turns a second to the right, rests,
# follows one to the left, and rests again. Each command asks for 0.6 turns.
#
# With this much noise and a 5 ms synapse the bump is a little slow, and sticks at commands of about
# 0.2 or less. With --set head.tau=0.1 it follows those too.
basin: 1
about: A ring attractor under left and right velocity commands (Eliasmith 2005, figure 13).
nodes:
  head:
    plugin: ring
    neurons: 1000
    noise: 0.1
    tau: 0.005
    units: model
    target: 0.2
    gate: t < 0.05
    velocity: 0.8 * ((t >= 0.5) * (t < 1.25) - (t >= 1.75) * (t < 2.5))
outputs:
  command: 0.8 * ((t >= 0.5) * (t < 1.25) - (t >= 1.75) * (t < 2.5))
  angle: head.angle
cv: [command, angle]
