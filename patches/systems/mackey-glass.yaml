# basin render systems/mackey-glass -d 10 --set rate=110 -o voice.wav
#
# M. C. Mackey and L. Glass (1977), Oscillation and chaos in physiological control systems. Science
# 197, 287-289.
basin: 1
about: "The Mackey-Glass equation: one state, made chaotic by a delay."
controls:
  delay: {value: 17, min: 8, max: 30, cc: 1, about: "a cycle at 8, and chaos from 17"}
  rate: {value: 1, min: 0, max: 150, cc: 74, unit: Hz, about: "turns a second, roughly"}
nodes:
  system:
    plugin: dynamics
    equations:
      - beta = 0.2; gamma = 0.1; delay = 17
      - x' = beta x(t - delay)/(1 + x(t - delay)^10) - gamma x
      - x(0) = 1.2
    timescale: 50
    delay: delay
    speed: rate
outputs:
  x: system.x
