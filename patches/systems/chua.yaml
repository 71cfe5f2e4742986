# basin render systems/chua -d 10 --set rate=110 -o voice.wav
#
# f is the diode, which is linear in three pieces.
#
# T. Matsumoto (1984), A chaotic attractor from Chua's circuit. IEEE Transactions on Circuits and
# Systems 31, 1055-1058.
basin: 1
about: "Chua's circuit: a double scroll."
controls:
  alpha: {value: 9, min: 8, max: 10, cc: 1, about: "one scroll below 8.8, and both above"}
  rate: {value: 1, min: 0, max: 200, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - alpha = 9; beta = 100/7; m0 = -8/7; m1 = -5/7
      - f(x) = m1 x + (m0 - m1) (abs(x + 1) - abs(x - 1))/2
      - x' = alpha (y - x - f(x))
      - y' = x - y + z
      - z' = -beta y
      - x(0) = 0.7
    timescale: 2.2
    alpha: alpha
    speed: rate
outputs:
  x: system.x
  y: system.y
  z: system.z
