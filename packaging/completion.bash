# shellcheck shell=bash
# Completion for bash, and for zsh after bashcompinit. It asks the command itself what there is.

_rhei_commands() { "$1" help | awk '$1 == "rhei" && /^ / { print $2 }'; }
_rhei_models() { "$1" help | awk '/^Models/ { on = 1; next } /^$/ { on = 0 } on { print $1 }'; }

_rhei() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} choices=
    if ((COMP_CWORD == 1)); then
        choices=$(_rhei_commands "$1")
    elif [[ $word == -* ]]; then
        choices=$("$1" help "${COMP_WORDS[1]}" 2>/dev/null | awk '$1 ~ /^--/ { print $1 }')
    else
        case $before in
        --backend) choices='auto cuda cpu reference' ;;
        new) choices=$(_rhei_models "$1") ;;
        help) choices="$(_rhei_commands "$1") $(_rhei_models "$1")" ;;
        calc) choices='integrate root solve ode' ;;
        esac
    fi
    # shellcheck disable=SC2207 # zsh has no mapfile, and no choice has a blank
    COMPREPLY=($(compgen -W "$choices" -- "$word"))
}

complete -o default -F _rhei rhei
