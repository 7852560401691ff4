# Completion for bqsim. It asks the program for its commands, options, parts and cells, and takes
# what an argument may be from the name that --help gives it, such as PART or FILE.vcd.
# shellcheck shell=bash
# The functions share `program` and `current`, which are locals of _bqsim.

_bqsim_offer_words() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "$current")
}

# Offers folders, and the files whose names end in one of the extensions "a|b", or all files.
_bqsim_offer_files() {
    local path LC_ALL=C
    compopt -o filenames 2>/dev/null
    while IFS= read -r path; do
        [[ ${1:-} && ! ${path,,} =~ \.($1)$ ]] || COMPREPLY+=("$path")
    done < <(compgen -f -- "$current")
    _bqsim_offer_folders
}

_bqsim_offer_folders() {
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -d -- "$current")
}

_bqsim_offer_listed() {
    _bqsim_offer_words "$("$program" list "$1" 2>/dev/null | awk 'NR > 1 { print $1 }')"
}

# _bqsim_offer KIND [HELP]
_bqsim_offer() {
    local help=${2:-}
    case $1 in
    PART) _bqsim_offer_listed chips ;;
    CELL) _bqsim_offer_listed cells && _bqsim_offer_files 'ya?ml' ;;
    SCENARIO) _bqsim_offer_files 'ya?ml' ;;
    SOURCE_OR_FOLDER) _bqsim_offer_files 'c|cc|cpp|cxx|ino|pde' ;;
    *.[a-z]*) _bqsim_offer_files "${1##*.}" ;;
    FILE | LOG | SOCKET) _bqsim_offer_files ;;
    DIR) _bqsim_offer_folders ;;
    *'|'*) _bqsim_offer_words "${1//|/ }" ;;
    BUS | MARK | ORDER | SIGN | UNIT) # Their help begins "a, b or c".
        help=${help%%;*}
        help=${help/ or / }
        _bqsim_offer_words "${help//,/}"
        ;;
    KEY=*)
        local key=${current%%=*}
        current=${current#*=}
        case $key in
        chip | chip.part) _bqsim_offer PART ;;
        cell | cell.model | chip.chemistry) _bqsim_offer CELL ;;
        esac
        ;;
    esac
}

# _bqsim_offer_operand USAGE INDEX
_bqsim_offer_operand() {
    local kinds
    read -ra kinds < <(sed -E 's/^usage: bqsim [^ ]+//; s/\[[^]]*\](\.\.\.)?//g; s/ -[^ ]* [^ ]+//g' \
        <<<"$1")
    if (($2 < ${#kinds[@]})); then
        _bqsim_offer "${kinds[$2]%...}"
    elif [[ ${kinds[*]} == *... ]]; then
        _bqsim_offer "${kinds[-1]%...}"
    fi
}

# _bqsim_offer_argument COMMAND [EARLIER-WORD]...
_bqsim_offer_argument() {
    local command=$1 help line name word operands=0 option=''
    local -A kinds helps
    local row='^  ((-.), )?(--[^ ]+) ?([^ ]*)  +(.*)'
    help=$("$program" "$command" --help 2>/dev/null) || return
    while IFS= read -r line; do
        [[ $line =~ $row ]] || continue
        for name in ${BASH_REMATCH[2]} "${BASH_REMATCH[3]}"; do
            kinds[$name]=${BASH_REMATCH[4]} helps[$name]=${BASH_REMATCH[5]}
        done
    done <<<"$help"

    shift
    while (($#)); do
        word=$1
        shift
        if [[ $option ]]; then
            option=
        elif [[ $word == -- && $command == exec ]]; then
            if (($#)); then
                _bqsim_offer_files
            else
                compopt -o filenames 2>/dev/null
                mapfile -t COMPREPLY < <(compgen -c -- "$current")
            fi
            return
        elif [[ $word != -?* ]]; then
            operands=$((operands + 1))
        elif [[ ${kinds[$word]:-} ]]; then
            option=$word
        fi
    done

    [[ $option || $current != --*=* ]] || option=${current%%=*} current=${current#*=}
    if [[ $option ]]; then
        _bqsim_offer "${kinds[$option]:-}" "${helps[$option]:-}"
    elif [[ $current == -* ]]; then
        _bqsim_offer_words "$(printf '%s\n' "${!kinds[@]}" | grep -e '^--')"
    else
        _bqsim_offer_operand "${help%%$'\n'*}" "$operands"
    fi
}

_bqsim() {
    local program=${1/#\~\//$HOME/} words=() word previous='' current commands
    COMPREPLY=()
    # The shell splits KEY=VALUE into three words.
    for word in "${COMP_WORDS[@]:0:COMP_CWORD+1}"; do
        if [[ $word == = || $previous == = ]]; then
            words[-1]+=$word
        else
            words+=("$word")
        fi
        previous=$word
    done
    current=${words[-1]}

    if [[ ${words[-2]} == [\<\>]* ]]; then
        _bqsim_offer_files
    elif ((${#words[@]} == 2)) || [[ ${#words[@]} == 3 && ${words[1]} == help ]]; then
        commands=$("$program" --help 2>/dev/null |
            awk '/^Commands:/ { on = 1; next } /^$/ { on = 0 } on { print $1 }')
        ((${#words[@]} == 3)) || commands+=' help --help --version'
        _bqsim_offer_words "$commands"
    else
        _bqsim_offer_argument "${words[@]:1:${#words[@]}-2}"
    fi
}

complete -F _bqsim bqsim
