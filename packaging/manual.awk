# awk -v version=VERSION -f manual.awk reference.md basin.1.in
#
# Prints the man page: the template, with each command's --help from the reference in it.

function roff(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/\^/, "\\(ha", text)
    gsub(/~/, "\\(ti", text)
    return "\\&" text
}

function add(line) {
    commands = commands line "\n"
}

# "  -o, --output FILE   help": one space follows the name, and then the value if there is one.
function add_option(line,    names, value) {
    sub(/^ +/, "", line)
    match(line, /--[^ ]+/)
    names = substr(line, 1, RSTART + RLENGTH - 1)
    line = substr(line, RSTART + RLENGTH + 1)
    value = substr(line, 1, index(line, " ") - 1)
    sub(/^[^ ]* +/, "", line)
    add(".TP\n\\fB" roff(names) "\\fR" (value == "" ? "" : " \\fI" roff(value) "\\fR"))
    add(roff(line))
}

NR == FNR {
    if (sub(/^usage: /, "")) {
        in_help = 1
        add(".SS \"" roff($0) "\"")
    } else if (/^```/) {
        in_help = 0
    } else if (in_help && /^  (-., |    )--/) {
        add_option($0)
    } else if (in_help && NF) {
        add(".PP\n" roff($0))
    }
    next
}

$0 == "@COMMANDS@" {
    printf "%s", commands
    next
}

{
    sub(/@VERSION@/, version)
    print
}
