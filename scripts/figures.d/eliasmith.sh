# shellcheck shell=bash
# Part of scripts/figures.

say "Eliasmith 2005"
draw figure-3 tuning paper/figure-4
trace figure-4
draw figure-4-spikes raster paper/figure-4 -d 1 --show 67 --sort
draw figure-5a tuning paper/figure-7 --node head --view basis
draw figure-5b tuning paper/figure-7 --node lip --view basis
draw figure-6a tuning paper/figure-7 --node lip --view encoders
draw figure-6b tuning paper/figure-7 --node lip --show 14
trace figure-7
draw figure-7-ring raster paper/figure-7 --node head -d 1 --sort
draw figure-7-memory raster paper/figure-7 --node lip -d 1 --sort
trace figure-8
draw figure-8-spikes raster paper/figure-8 -d 3 --show 20
draw figure-9 weights lamprey --view segments
trace figure-10 -d 10
draw figure-10-spikes raster paper/figure-10 -d 1 --show 20
draw figure-10-butterfly trace figure-10.csv --xy 1,3 --from 0.5 -d 20
titrate figure-10.csv
trace figure-12
trace figure-13
draw figure-13-spikes raster paper/figure-13 -d 3 --show 60 --sort
trace figure-14
trace figure-15
titrate figure-15.csv -d 6
titrate figure-15.csv --from 6.6 -d 1.4
titrate figure-15.csv --from 9.5
