# shellcheck shell=bash
# Part of scripts/figures.

say "The tutorial"
need_packages pngquant

# Its own commands draw its pictures: those of the steps before it plays live.
awk '/^## 1\./, /^## 4\./ { if (/^```/) inside = /sh$/; else if (inside) print }
' "${root:?}/docs/tutorial.md" >tutorial.sh
bash -e tutorial.sh >/dev/null
for picture in x spikes still swept; do
    pngquant --force --nofs --output "${images:?}/tutorial-$picture.png" 128 "$picture.png"
    echo "$images/tutorial-$picture.png"
done
