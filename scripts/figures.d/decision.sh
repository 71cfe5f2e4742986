# shellcheck shell=bash
# Part of scripts/figures.

say "Wang 2002"
trace decision-trial
draw decision-spikes raster paper/decision-trial -d 4 --show 200
draw decision-weights weights decision

"${root:?}/scripts/sweep" decision --each coherence=0,3.2,6.4,12.8,25.6,51.2 --seeds 100 \
    --set 'gate=t>=1' -d 3 -r 200 --out choice -o decision-sweep.csv

# For each trial: its coherence, the ms from the stimulus to its first choice, and that choice.
awk -F, 'NR > 1 && $3 >= 1 && $4 != 0 && !seen[$1, $2]++ { print $1, 1000 * ($3 - 1), $4 }
' decision-sweep.csv | sort -k1,1n -k2,2n >decision-trials.txt
echo "coherence, choices, share for A, median ms"
awk '{ ms[$1, ++n[$1]] = $2; a[$1] += $3 > 0 }
    END { for (c in n) printf "%s %d %.2f %.0f\n", c, n[c], a[c] / n[c], ms[c, int((n[c] + 1) / 2)] }
' decision-trials.txt | sort -n | tee decision-table.txt
chart decision-coherence 1000,400 <<PLOT
set multiplot layout 1,2
unset key
set xlabel "coherence (%)"
set xrange [-2:54]
set ylabel "share choosing A"
plot [][0.3:1.05] "decision-table.txt" using 1:3:(sqrt(\$3 * (1 - \$3) / \$2)) with yerrorlines pt 7
set ylabel "ms to 15 Hz: each trial, and the median"
plot [][0:2000] "decision-trials.txt" using 1:2 lc "gray", "decision-table.txt" using 1:4 with linespoints lt 1 pt 7
unset multiplot
PLOT
