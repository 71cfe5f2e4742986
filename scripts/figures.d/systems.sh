# shellcheck shell=bash
# Part of scripts/figures.

need_packages pngquant
say "The classic attractors"
panels=()
for patch in "${root:?}"/patches/systems/*.yaml; do
    name=$(basename "$patch" .yaml)
    basin render "systems/$name" --set rate=5 -d 20 -r 2000 -o "$name.csv"
    case $name in
    duffing | halvorsen | rossler | thomas) axes=2:3 ;;
    mackey-glass) # against itself, one delay earlier
        paste -d, <(tail -n +138 "$name.csv") <(tail -n +2 "$name.csv") | head -n -136 >both.csv
        mv both.csv "$name.csv"
        axes=2:4
        ;;
    *) axes=2:4 ;;
    esac
    panels+=("set title '$name' offset 0,-0.7; plot '$name.csv' skip 1 using $axes with lines ls 1")
done
chart systems 1200,900 <<EOF
set datafile separator ','
unset key; unset tics; unset border
set margins 1, 1, 0.5, 2
set style line 1 lw 0.4 lc rgb '#601f5fa8'
set multiplot layout 3,4
$(printf '%s\n' "${panels[@]}")
EOF
pngquant --force --nofs --ext .png 32 "${images:?}/systems.png"
