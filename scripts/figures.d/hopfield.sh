# shellcheck shell=bash
# Part of scripts/figures.

say "Hopfield networks"

# hopfield_pictures NAME [OPTION]...: eight scans of each trial, from the middle sample of each bit.
hopfield_pictures() {
    basin render paper/hopfield-recall -d 12 -r 9600 -o "$1.csv" "${@:2}"
    awk -F, 'NR > 1 && (NR - 2) % 3 == 1 {
        bit = int((NR - 2) / 3) % 64; scan = int((NR - 2) / 192); shot = (scan % 200 - 1) / 15
        if (shot == int(shot) && shot < 8)
            print 10 * shot + bit % 8, 10 * int(scan / 200) + int(bit / 8), $2
    }' "$1.csv" >"$1.dat"
    chart "$1" 1000,430 <<EOF
unset key; unset ytics; unset border; set size ratio -1
set xrange [-1:78]; set yrange [28:-1]; set cbrange [-1:1]; set cbtics 1
set palette defined (-1 '#f0f0f0', 1 '#202020')
set xtics scale 0 ('0' 3.5); set for [i = 1:7] xtics add (sprintf('%.1f', 0.3 * i) 10 * i + 3.5)
set xlabel 'seconds since the start of the trial'
plot '$1.dat' using 1:2:(0.5):(0.5):3 with boxxyerror fill solid noborder lc palette
EOF
}

hopfield_pictures hopfield-recall
hopfield_pictures hopfield-random-starts --seed 2 --set net.gate=0 --set 'net.scramble=t % 4 < 1'
draw hopfield-weights weights paper/hopfield-basins --node both

basin render paper/hopfield-basins -d 100 -r 100 -o hopfield-basins.csv
awk -F, 'NR % 10 == 0 { face[$3 + 0]++ } NR > 1 && NR % 10 == 1 { one[$2 + 0]++; board[$3 + 0]++ }
    END {
        print "face", one[1], 1; print "inverse", one[-1], 1
        print "face", face[1], 2; print "inverse", face[-1], 2
        print "board", board[1], 2; print "inverse", board[-1], 2
    }' hopfield-basins.csv >hopfield-basins.dat
cut -d ' ' -f 1,2 hopfield-basins.dat | paste -s
chart hopfield-basins 800,450 <<'EOF'
unset key; set yrange [0:600]; set boxwidth 0.8; set style fill solid 0.7; set xtics scale 0
set title 'Where 1000 random starts end, with one stored pattern (left) and with two (right)'
plot 'hopfield-basins.dat' using ($0 + $3):2:3:xtic(1) with boxes lc variable, \
    '' using ($0 + $3):($2 + 20):2 with labels
EOF

# Each point is 20 sets of random patterns, each pattern cued once with 6 bits flipped.
for rule in hebb storkey; do
    for count in 1 2 4 6 8 10 12 14 16 19 22 25 28 32 36 40; do
        for seed in {1..20}; do
            basin render hopfield -d "$count" -r 100 -o hopfield.csv --out overlap --seed "$seed" \
                --set "rule=$rule" --set "count=$count" --set 'cue=floor(t)' --set 'gate=t % 1 < 0.5' \
                --set corrupt=6/64 --set speed=20
            sed -n '101~100p' hopfield.csv
        done | awk -F, -v count="$count" '{ exact += $2 == 1 } END { print count, exact / NR }'
    done >"hopfield-$rule.dat"
done
echo "patterns, and the share recalled under hebb and storkey"
join --nocheck-order hopfield-hebb.dat hopfield-storkey.dat
chart hopfield-capacity 800,450 <<'EOF'
set grid; set yrange [0:1.05]; set xlabel 'patterns in 64 neurons'; set ylabel 'share recalled exactly'
plot for [rule in 'hebb storkey'] 'hopfield-'.rule.'.dat' with linespoints lw 2 pt 7 title rule
EOF
