# bash completion for hfslog

_hfslog() {
    local current=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]}
    COMPREPLY=()

    # bash makes three words of --option=value.
    if [[ $current == = ]]; then
        current=
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    local choices=
    case $option in
        --rotate) choices='hourly daily 10M 100M 1G' ;;
        -T | --threads) choices='0 1 2 4 8' ;;
        --flush-timeout | --sync-interval | --stop-timeout | --max-files) return ;;
    esac
    if [[ ! $choices && $current == -* ]]; then
        choices='-1 -2 -3 -4 -5 -6 -7 -8 -9 --fast --best -T --threads --no-compact
            --flush-timeout --sync-interval --stop-timeout --rotate --max-files
            -q --quiet -h --help -V --version'
    fi
    if [[ $choices ]]; then
        COMPREPLY=($(compgen -W "$choices" -- "$current"))
    else
        compopt -o default
    fi
}

complete -F _hfslog hfslog
