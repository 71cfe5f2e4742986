# basin render patches/paper/figure-15.yaml -d 12 -r 1000 -o figure-15.csv
#
# The shifted Lorenz system of section 4.4, in which b only adds. As printed there it has a stray -b,
# which makes it Lorenz at rho = 1.375 b. It is chaotic for 6 s, cycles for 2 s, and then comes to
# rest, where only the noise moves it.
# The synapse is 20 ms. At the paper's 5 ms the cycle and the rest remain, but on about half the
# seeds, the default among them, the first part sticks in one wing: --set net.tau=0.005
basin: 1
about: The paper's figure 15, in which an added input leads from chaos to a cycle to a fixed point.
nodes:
  net:
    plugin: dynamics
    equations:
      - x' = 10 * (y - x)
      - y' = -y - x * z
      - z' = x * y - 8/3 * z - 11/3 * b
    inputs: b
    span: [1, 300]
    b: 60 * (t < 6) + 300 * (t >= 6) * (t < 8) + 1 * (t >= 8)
    start: [5, 5, 0]
    radius: [60, 110, 110]
    neurons: 1000
    noise: 0.1
    tau: 0.02
    units: model
outputs:
  x: net.x
  y: net.y
  z: net.z
