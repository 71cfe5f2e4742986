# shellcheck shell=bash
# Part of scripts/figures.

say "Rate models"
draw rates-autapse-flux phase autapse
trace rates-autapse
draw rates-autapse-map bifurcation autapse --sweep in=-6:0 --sweep w=0:0.1
draw rates-pair-portrait phase pair
draw rates-pair-fold bifurcation pair --sweep in=-20:0
draw rates-ring-weights weights ratering
draw rates-ring-pca pca ratering --trials 500 -d 20
trace rates-eye-failures
trace rates-eye-kicks
