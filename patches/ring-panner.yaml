# basin render ring-panner -i yours.wav -o out.wav --set velocity=0.5
#
# The sound circles with the bump: from the centre to the right, and back through the centre to the
# left. The two channels together always have the input's power.
# To place it instead, add: --set grab=1 --set place=0.75
# For a stereo file, add: --stereo
basin: 1
about: A panner that circles with the bump of a ring attractor.
category: spatial
inputs: [in]
controls:
  velocity: {value: 0.25, min: -4, max: 4, cc: 76, unit: turns/s, about: 0 leaves it where it is}
  place: {value: 0, min: 0, max: 1, cc: 10, unit: turns, about: 0.25 is right and 0.75 is left}
  grab: {value: 0, steps: 2, cc: 64, about: holds it at the place}
  width: {value: 1, min: 0, max: 1, index: 8, about: how far it swings}
presets:
  sway: {velocity: 0.1, width: 0.5}
  rotor: {velocity: 4}
nodes:
  head: {plugin: ring, range: 4, velocity: velocity, target: place, gate: grab}
outputs:
  left: in * cos(pi / 4 * (1 + width * head.y))
  right: in * sin(pi / 4 * (1 + width * head.y))
