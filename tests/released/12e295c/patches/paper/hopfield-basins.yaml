# basin render paper/hopfield-basins -d 100 -r 100 -o hopfield-basins.csv
#
# A thousand random starts, ten a second, each with 10 model seconds to settle. One network stores a
# face, the other a face and a board. The outputs are overlaps: 1 is a pattern, -1 its inverse. `two`
# is that with the face until the last sample of each trial, which has that with the board.
basin: 1
about: Patterns and their inverses share the random starts evenly (Lanine 2024, 3.1 and 3.2).
nodes:
  single:
    plugin: hopfield
    update: continuous
    units: model
    patterns:
      - .XXXXXX.X......XX.X..X.XX......XX.X..X.XX..XX..XX......X.XXXXXX. # face
    scramble: (t + 0.005) % 0.1 < 0.05
    speed: 100
  both:
    plugin: hopfield
    update: continuous
    units: model
    patterns:
      - .XXXXXX.X......XX.X..X.XX......XX.X..X.XX..XX..XX......X.XXXXXX. # face
      - XX..XX..XX..XX....XX..XX..XX..XXXX..XX..XX..XX....XX..XX..XX..XX # board
    scramble: (t + 0.005) % 0.1 < 0.05
    speed: 100
    cue: (t + 0.005) % 0.1 > 0.09
outputs:
  one: single.overlap
  two: both.overlap
cv: [one, two]
