# shellcheck shell=bash
# Part of scripts/figures.

say "Wang 2002"
trace decision-trial
draw decision-spikes raster paper/decision-trial -d 4 --show 200
draw decision-weights weights decision

# For each trial of 600 frames: its coherence, the ms to its first choice, and that choice.
basin render paper/decision-coherence -d 1080 -r 200 -o decision-coherence.csv
awk -F, 'NR > 1 {
    trial = int((NR - 2) / 600); frame = (NR - 2) % 600
    if (frame >= 200 && $NF != 0 && !seen[trial]++)
        print (trial % 6 ? 1.6 * 2 ^ (trial % 6) : 0), 5 * (frame - 200), $NF
}' decision-coherence.csv | sort -k1,1n -k2,2n >decision-trials.txt
echo "coherence, choices, share for A, median ms"
awk '{ ms[$1, ++n[$1]] = $2; a[$1] += $3 > 0 }
    END { for (c in n) printf "%s %d %.2f %d\n", c, n[c], a[c] / n[c], ms[c, int((n[c] + 1) / 2)] }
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
