# basin run with-lv2/chaos-piano --bpm 96 --connect
#
# It needs the mda plugins, which Debian has as mda-lv2. One Lorenz network plays their electric
# piano. A slower one changes how hard its hammers are, and how dull the room is.
basin: 1
about: A chaotic melody on somebody else's piano, in somebody else's room.
controls:
  root: {value: 57, min: 36, max: 84, steps: 49, about: "the key, as a MIDI note"}
  mode: {value: 2, labels: [minor pentatonic, major, dorian], about: the scale}
  division: {value: 2, min: 1, max: 8, steps: 8, about: notes in a beat}
  drift: {value: 0.7, min: 0, max: 1, cc: 1, about: how much the piano and the room change}
  echo: {value: 0.3, min: 0, max: 0.8, cc: 94, about: "of a dotted eighth, on the right"}
  room: {value: 0.5, min: 0, max: 1, cc: 91, about: how much of it is heard}
  repeat: {value: 0, labels: [never, 1 bar, 2 bars, 4 bars, 8 bars], about: when it starts again}
  variation: {value: 0, min: 0, max: 99, steps: 100, about: another number is another take}
nodes:
  melody:
    patch: chaos-melody
    root: root
    mode: mode
    division: division
    length: 0.9
    repeat: repeat
    variation: variation
  mood: {plugin: lorenz, speed: bpm / 1200}
  piano:
    lv2: http://drobilla.net/plugins/mda/EPiano
    midi: melody.tune
    hardness: 0.5 + 0.5 * drift * mood.x
  later: {plugin: delay, longest: 3, in: piano.right_out, time: 45 / bpm}
  hall:
    lv2: http://drobilla.net/plugins/mda/Ambience
    left_in: piano.left_out
    right_in: piano.right_out + echo * later.out
    hf_damp: 0.5 + 0.4 * drift * mood.z
    mix: room
outputs:
  left: hall.left_out
  right: hall.right_out
