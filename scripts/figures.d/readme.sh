# shellcheck shell=bash
# Part of scripts/figures.

say "The README"
basin render "${root:?}/scripts/demo-sound.yaml" -d 12 -o chord.wav
basin render chaos-filter -i chord.wav -o chaos-filter.wav --set tone.poles=2 --set tone.resonance=0.7
draw spectrogram spectrogram chaos-filter.wav
basin render lorenz --set units=model --out x,y,z -d 60 -r 1000 -o lorenz.csv
draw lorenz trace lorenz.csv --xy 1,3
