# shellcheck shell=bash
# Bash completion for basin. All that it offers comes from `--help` and `basin list`, as they answer
# now. The helpers share the locals of _basin.

# Offers those lines of its input that start as the word does. compgen -W would expand them.
_basin_offer() {
    local line
    while IFS= read -r line; do
        [[ -n $line && $line == "$current"* ]] && COMPREPLY+=("$line")
    done
}

# _basin_files -f|-d
_basin_files() {
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$1" -- "$current")
}

# _basin_value FORM: for an operand or an option's value, by what the help calls it.
_basin_value() {
    case $1 in
    *TARGET* | *PATCH*)
        local from=1
        [[ $1 == *TARGET* ]] || from='/^patches:/'
        _basin_offer < <("$program" list 2>/dev/null | sed -En "$from,\$ s/^  ([^ ]+).*/\1/p")
        _basin_files -f
        ;;
    *FILE*) _basin_files -f ;;
    *DIR*) _basin_files -d ;;
    *'|'*) _basin_offer <<<"${1//|/$'\n'}" ;;
    esac
}

# Bash breaks words at = and :. This joins them again, into `words`, which ends with the one at the
# cursor; `current` is the part of that which bash will replace.
_basin_words() {
    local i word glue=
    for ((i = 1; i <= COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]-}
        if [[ ${#words[@]} -gt 0 && -n $word && ($word == [=:] || -n $glue) ]]; then
            words[-1]+=$word
        else
            words+=("$word")
        fi
        glue=
        [[ $word == [=:] ]] && glue=yes
    done
    [[ -n $glue ]] || current=${word#[\"\']}
}

# _basin_arguments HELP: for the `words` after a command's name.
_basin_arguments() {
    local pattern='^  ((-.), |    )(--[^ ]+) ([^ ]*)' line word value='' operand='' no_options=''
    local -A values=()
    while IFS= read -r line; do
        if [[ $line =~ $pattern ]]; then
            values[${BASH_REMATCH[3]}]=${BASH_REMATCH[4]}
            [[ -n ${BASH_REMATCH[2]} ]] && values[${BASH_REMATCH[2]}]=${BASH_REMATCH[4]}
        elif [[ $line =~ ^usage:[a-z0-9\ ]*\ ([A-Z|]+) ]]; then
            operand=${BASH_REMATCH[1]}
        fi
    done <<<"$1"

    for word in "${words[@]:0:${#words[@]}-1}"; do
        if [[ -n $value ]]; then
            value=
        elif [[ -n $no_options || $word != -?* ]]; then
            operand=
        elif [[ $word == -- ]]; then
            no_options=yes
        else
            value=${values[$word]-}
        fi
    done

    word=${words[-1]}
    if [[ -n $value ]]; then
        _basin_value "$value"
    elif [[ -n $no_options ]]; then
        _basin_value "$operand"
    elif [[ $word == --*=* ]]; then
        _basin_value "${values[${word%%=*}]-}"
    elif [[ $word == -* || -z $operand ]]; then
        _basin_offer < <(printf '%s\n' "${!values[@]}")
    else
        _basin_value "$operand"
    fi
}

_basin() {
    local program=${COMP_WORDS[0]/#\~\//$HOME/} words=() current='' name=() commands next
    COMPREPLY=()
    _basin_words
    commands=$("$program" --help 2>/dev/null | sed -En 's/^  ([a-z][a-z0-9]*( [a-z][a-z0-9]*)?).*/\1 /p')

    # Takes words until they are the whole name of a command.
    while next=$(cut -d' ' -f1 <<<"$commands" | sort -u) && [[ -n $next ]]; do
        if ((${#words[@]} == 1)); then
            _basin_offer <<<"$next"
            [[ $current == -* ]] && _basin_offer <<<$'--help\n--version'
            return 0
        fi
        [[ $'\n'$next$'\n' == *$'\n'"${words[0]}"$'\n'* ]] || return 0
        commands=$(sed -n "s/^${words[0]} //p" <<<"$commands")
        name+=("${words[0]}")
        words=("${words[@]:1}")
    done
    ((${#name[@]})) && _basin_arguments "$("$program" "${name[@]}" --help 2>/dev/null)"
    return 0
}

complete -F _basin basin
