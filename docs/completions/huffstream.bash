# bash completion for huffstream, hfscat and unhuffstream

_huffstream() {
    local current=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} joined=
    COMPREPLY=()

    # bash makes three words of --option=value.
    if [[ $current == = ]]; then
        current= joined=1
    elif [[ $option == = ]]; then
        option=${COMP_WORDS[COMP_CWORD - 2]} joined=1
    fi

    local choices=
    case $option in
        -B | --block-size) choices='4K 32K 128K 1M 4M 16M' ;;
        -T | --threads) choices='0 1 2 4 8' ;;
        --explain) [[ $joined ]] && choices='table tree dot bits' ;;
        --since | --until) choices='today yesterday' ;;
        --output-dir) compopt -o dirnames; return ;;
        -S | --suffix | --flush-timeout | --bytes | --lines | --tail | --part | --time-format) return ;;
    esac
    if [[ ! $choices && $current == -* ]]; then
        choices='-z --compress -d --decompress --uncompress -t --test -l --list --json --repack
            -c --stdout --to-stdout -o --output --output-dir -S --suffix -r --recursive
            -k --keep --rm -f --force -n --no-name -1 -2 -3 -4 -5 -6 -7 -8 -9 --fast --best
            -B --block-size -T --threads --flush-timeout --append
            --bytes --lines --tail --follow -F --follow-name --part --recover --explain --from-bits
            --since --until --time-format
            -q --quiet -v --verbose --progress --no-progress -h --help -V --version'
    fi
    if [[ $choices ]]; then
        COMPREPLY=($(compgen -W "$choices" -- "$current"))
    else
        compopt -o default
    fi
}

complete -F _huffstream huffstream hfscat unhuffstream
