# basin render nef/gating -d 4 -r 1000 -o gating.csv
#
# In every other second, the guard inhibits the channel. Its neurons fall silent, and so it gives 0.
# To see both: basin analyze raster nef/gating -d 4 --node guard,channel --plot spikes.png
basin: 1
about: Inhibition opens and shuts a channel.
let:
  wave: 0.9 * sin(3 * pi * t)
  shut: t % 2 >= 1
nodes:
  guard: {plugin: population, neurons: 50, intercepts: [0.2, 0.8], encoders: 1, decode: out = in > 0.5, in: shut}
  channel: {plugin: population, neurons: 100, tau: 0.01, in: wave, inhibit: guard.out}
outputs:
  wave: wave
  shut: shut
  out: channel.out
