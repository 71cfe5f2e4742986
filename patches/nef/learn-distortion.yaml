# basin render nef/learn-distortion -i yours.wav -o out.wav
#
# The pupil starts as a clean channel, and learns a distortion while you listen. Move `drive` or
# `fold`, and it follows. `listen` switches to the teacher, for comparison.
# The neurons run 192 times faster than life, so that they can follow sound.
basin: 1
about: A population learns, as you listen, to imitate a distortion.
category: distortion
inputs: [in]
controls:
  drive: {value: 8, min: 1, max: 30, scale: log, cc: 1, about: of the teacher}
  fold: {value: 0, min: 0, max: 1, cc: 71, about: from clipping to folding}
  learning: {value: 1, min: 0, max: 8, cc: 74, about: 0 keeps what it has learnt}
  listen: {value: 0, labels: [pupil, teacher], glide: 0.02}
let:
  wanted: 0.5 * ((1 - fold) * tanh(drive * in) + fold * sin(drive * in))
nodes:
  # The same synapse as the pupil's, so that the two are in step.
  teacher: {plugin: population, model: ideal, speed: 192, in: wanted}
  pupil:
    plugin: population
    neurons: 1000
    intercepts: [-0.1, 0.6]
    speed: 192
    learn: out
    in: in
    out_error: pupil.out - teacher.out
    learning: learning / 8
outputs:
  out: (1 - listen) * pupil.out + listen * teacher.out
