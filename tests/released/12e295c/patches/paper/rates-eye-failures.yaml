# basin render paper/rates-eye-failures -d 20 -r 1000 -o rates-eye-failures.csv
#
# Each eye makes a saccade of 10 degrees at 1 s, and only the tuned one stays there. The last has a
# bias that depends on its angle, with a stable point every 30 degrees. It slips back to 0, and
# after a second saccade, of 20 degrees at 10 s, on to 30.
basin: 1
about: "Seung 1996: a line attractor, and the four ways in which it fails."
nodes:
  tuned: {plugin: eye, units: model, saccade: &jump 10 * (t > 1)}
  weak: {plugin: eye, units: model, saccade: *jump, detune: -0.01}
  biased: {plugin: eye, units: model, saccade: *jump, bias: 0.1}
  strong: {plugin: eye, units: model, saccade: *jump, detune: 0.01}
  rippled:
    plugin: eye
    units: model
    saccade: 10 * (t > 1) * (t < 2) + 20 * (t > 10)
    bias: -0.5 * sin(2 * pi * rippled.angle / 30)
outputs:
  holds: tuned.angle
  decays: weak.angle
  drifts: biased.angle
  runs_away: strong.angle
  several_points: rippled.angle
