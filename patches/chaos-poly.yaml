# basin run chaos-poly --connect
#
# Each key has a spiking cyclic attractor. With x and y as its cosine and sine, y / (1 + r^2 - 2 r x)
# is a sum of all harmonics, each r times as strong as the last. One Lorenz network, which all
# voices share, moves r and their places between the speakers. Pressure brightens a note.
basin: 1
about: A polyphonic instrument of eight spiking oscillators, which chaos keeps alive.
voices: 8
controls:
  brightness: {value: 0.5, min: 0, max: 1, cc: 74}
  drift: {value: 0.5, min: 0, max: 1, cc: 1, about: how much the chaos moves the timbre}
  rate: {value: 0.25, min: 0.02, max: 4, scale: log, cc: 76, about: "swells in a beat, roughly"}
  attack: {value: 0.005, min: 0.001, max: 2, scale: log, cc: 73, unit: s}
  release: {value: 0.15, min: 0.005, max: 3, scale: log, cc: 72, unit: s}
  width: {value: 0.6, min: 0, max: 1, about: of the stereo image}
  bend: {value: 2, min: 0, max: 48, steps: 49, unit: semitones, about: "its range; MPE keyboards use 48"}
  level: {value: 0.5, min: 0, max: 1, cc: 7}
presets:
  pad: {brightness: 0.45, drift: 0.9, attack: 0.5, release: 0.9, width: 1}
  reed: {brightness: 0.85, drift: 0.15, attack: 0.02, release: 0.03}
  mpe: {bend: 48, brightness: 0.2}
let:
  hz: midi.hz * 2^(bend * midi.bend / 12)
  # Each voice sees the attractor from its own side.
  sway: chaos.x * cos(2.4 * midi.voice) + chaos.z * sin(2.4 * midi.voice)
  r: colour.out
  sound: level / 4 * swell.out * (1 - r * r) * tone.y / (1 + r * r - 2 * r * tone.x)
nodes:
  chaos: {plugin: lorenz, neurons: 1000, speed: rate * bpm / 80}
  tone: {plugin: oscillator, rate: "min(hz, 10000)"}
  swell: {plugin: slew, in: midi.gate * (0.25 + 0.75 * midi.velocity), rise: attack, fall: release}
  colour:
    plugin: slew
    rise: 0.005
    fall: 0.02
    # The limit keeps the harmonics of a high note from folding back.
    in: >-
      clamp(brightness * (0.5 + 0.4 * swell.out) + 0.25 * drift * sway + 0.4 * midi.pressure,
      0, min(0.85, 0.001^(hz / 20000)))
outputs:
  left: sound * (1 - 0.7 * width * sway)
  right: sound * (1 + 0.7 * width * sway)
