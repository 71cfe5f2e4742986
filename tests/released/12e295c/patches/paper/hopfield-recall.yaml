# basin render paper/hopfield-recall -d 12 -r 9600 -o hopfield-recall.csv
#
# Three pictures of 8 by 8 are stored. Every 4 s the next is loaded with 13 of its 64 bits flipped,
# and the firing rates mend it. `state` scans the picture 50 times a second, three samples to a bit.
basin: 1
about: A Hopfield network mends damaged pictures (Lanine 2024, figure 3.5).
nodes:
  net:
    plugin: hopfield
    update: continuous
    units: model
    patterns:
      - .XXXXXX.X......XX.X..X.XX......XX.X..X.XX..XX..XX......X.XXXXXX. # face
      - XX..XX..XX..XX....XX..XX..XX..XXXX..XX..XX..XX....XX..XX..XX..XX # board
      - ...XXX.....XXXX....X..XX...X...X...X.....XXX....XXXX.....XX..... # note
    cue: floor(t / 4) % 3
    gate: t % 4 < 1
    corrupt: 0.2
    pitch: 50
outputs:
  state: net.out
  overlap: net.overlap
  energy: net.energy
cv: [state, overlap, energy]
