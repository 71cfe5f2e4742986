# shellcheck shell=bash
# Part of scripts/figures.

# portrait NAME EQUATIONS RADIUS [OPTION]...
portrait() {
    draw "portrait-$1" phase dynamics --set "equations=$2" --set "radius=$3" "${@:4}"
}

say "The lecture's portraits"
portrait plus-one "x' = (1 + u) / 0.1" 2 --set span=-2,2 --sweep u=-2:2
portrait minus-x "x' = (u - 2*x) / 0.1" 2 --set span=-2,2 --sweep u=-2:2
portrait square "x' = (x^2 + u - x) / 0.1" 2 --set span=-2,2 --sweep u=-2:2
portrait integrator "x' = u" 1 --set neurons=100 --sweep u=-0.5:0.5 --neural
portrait oscillator "x' = -4*pi*y; y' = 4*pi*x" 1 --set neurons=500 --neural
basin analyze bifurcation dynamics --set "equations=x' = (x^2 + u - x) / 0.1" --set radius=2 \
    --sweep u=-1:1
