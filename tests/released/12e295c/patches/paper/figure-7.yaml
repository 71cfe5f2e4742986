# basin render paper/figure-7 -d 1.05 -r 1000 -o figure-7.csv
#
# Two function attractors are given a bump for 50 ms, and hold it for a second without input. The
# ring holds an angle of 0.3 turns; the working memory a position of 0.4 and a height of 0.8.
#
# The ring has the paper's 5 ms synapse. The memory needs 50 ms: at 5 ms its position strays by up
# to about 0.1, and its height by up to about 0.25.
basin: 1
about: A ring attractor and a working memory each hold a bump (Eliasmith 2005, figure 7).
nodes:
  head:
    plugin: ring
    neurons: 1000
    noise: 0.1
    tau: 0.005
    units: model
    target: 0.3
    gate: t < 0.05
  lip:
    plugin: memory
    neurons: 1000
    noise: 0.1
    tau: 0.05
    units: model
    target: 0.4
    level: 0.8
    gate: t < 0.05
outputs:
  angle: head.angle
  position: lip.position
  height: lip.height
cv: [angle, position, height]
