# shellcheck shell=bash
# Part of scripts/figures.

say "The page"
need_packages chromium
python_tools page playwright
"${root:?}/build-tools/page/bin/python" "$root/scripts/figures.d/page.py" basin "${images:?}"
