# basin render chaos-flanger -i yours.wav -o out.wav --tail
#
# The sound is added to itself a few milliseconds later, which cuts a comb of notches into it. The
# Lorenz network moves the comb, so no two sweeps are alike.
basin: 1
about: A flanger whose sweep never repeats.
category: flanger
inputs: [in]
controls:
  rate: {value: 0.25, min: 0.02, max: 4, scale: log, cc: 76, about: "sweeps in a beat, roughly"}
  time: {value: 2.5, min: 0.5, max: 20, scale: log, cc: 74, unit: ms, about: the middle of the sweep}
  depth: {value: 1.5, min: 0, max: 2.5, cc: 1, unit: octaves, about: how far it sweeps each way}
  feedback: {value: 0.5, min: -0.9, max: 0.9, cc: 71, about: "how much it rings; below 0 it is hollow"}
  mix: {value: 0.5, min: 0, max: 1, cc: 91, about: the notches are deepest at 0.5}
  repeat: {value: 0, labels: [never, 1 bar, 2 bars, 4 bars, 8 bars], about: when it starts again}
  variation: {value: 0, min: 0, max: 99, steps: 100, about: another number is another take}
presets:
  jet: {rate: 0.08, time: 1.5, depth: 2.2, feedback: 0.85}
  chorus: {rate: 0.5, time: 15, depth: 0.15, feedback: 0}
nodes:
  chaos:
    plugin: lorenz
    speed: rate * bpm / 80
    reset: (repeat > 0) * (bar % 2^(repeat - 1) < 0.5)
    variation: variation
  # It smooths the network's steps, which would be heard in the pitch.
  sweep: {plugin: slew, in: time / 1000 * 2^(depth * chaos.x), rise: 0.02, fall: 0.02}
  line:
    plugin: delay
    longest: 0.12
    in: in + feedback * line.out
    time: sweep.out
outputs:
  # The more it rings, the less of it is needed.
  out: (1 - mix) * in + mix * (1 - feedback^2) * line.out
