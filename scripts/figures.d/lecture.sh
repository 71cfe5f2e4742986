# shellcheck shell=bash
# Part of scripts/figures.

say "The lecture"
for name in plus-one minus-x square feed-forward low-pass integrator oscillator eye; do
    trace "lecture-$name"
done
trace lecture-lorenz --xy 1,3
