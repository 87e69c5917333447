# bash completion for hfsgrep

_hfsgrep() {
    local current=${COMP_WORDS[COMP_CWORD]} choices=
    COMPREPLY=()

    # bash makes three words of --color=always.
    if [[ ${COMP_LINE:0:COMP_POINT} =~ --colou?r=([a-z]*)$ ]]; then
        current=${BASH_REMATCH[1]} choices='always never auto'
    elif [[ $current == -* ]]; then
        choices='-G --basic-regexp -E --extended-regexp -F --fixed-strings -e --regexp -f --file -i
            --ignore-case --no-ignore-case -w --word-regexp -x --line-regexp -v --invert-match
            --since --until --time-format -r --recursive -R --dereference-recursive --include
            --exclude --exclude-dir -a --text --threads -c --count -l --files-with-matches -L
            --files-without-match -q --quiet -m --max-count -o --only-matching -n
            --line-number -b --byte-offset -H --with-filename -h --no-filename -Z --null
            --label --color --line-buffered -A --after-context -B --before-context -C
            --context --group-separator --no-group-separator -s --no-messages --stats --help
            -V --version --silent'
    fi
    if [[ $choices ]]; then
        COMPREPLY=($(compgen -W "$choices" -- "$current"))
    else
        compopt -o default
    fi
}

complete -F _hfsgrep hfsgrep
