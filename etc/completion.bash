# Bash completion for lcdmux(1) and lcdmuxd(8). The programs themselves list the words.
# shellcheck shell=bash

# Offers the lines of standard input that start with $1. Not compgen -W, which expands them.
_lcdmux_offer() {
	local word
	while IFS= read -r word; do
		[[ $word == "$1"* ]] && COMPREPLY+=("$word")
	done
	[[ ${COMPREPLY[*]} == *= ]] && compopt -o nospace 2>/dev/null
	return 0
}

_lcdmux() {
	local program=${1/#\~/$HOME} line=${COMP_LINE:0:COMP_POINT} words current='' host=() offers
	COMPREPLY=()
	# COMP_WORDS would split KEY=VALUE and HOST:PORT.
	read -ra words <<<"$line"
	if [[ $line != *[[:space:]] ]]; then
		current=${words[-1]}
		unset 'words[-1]'
	fi
	words=("${words[@]:1}")
	case ${words[0]-} in
	-H | --host | --instance)
		((${#words[@]} > 1)) || return 0
		host=("${words[@]:0:2}") words=("${words[@]:2}")
		;;
	-H* | --host=* | --instance=*) host=("${words[0]}") words=("${words[@]:1}") ;;
	esac

	if [[ $current == *=* ]]; then
		return 0
	elif [[ ${#words[@]} == 0 && $current == -* ]]; then
		offers=$'--help\n--host\n--instance\n--version'
	elif [[ ${words[*]} == snapshot ]]; then
		compopt -o default 2>/dev/null
		return 0
	else
		offers=$("$program" --complete "${words[@]}" 2>/dev/null)
	fi
	if [[ $offers == NAME ]]; then
		offers=$(timeout 1 "$program" "${host[@]}" list json 2>/dev/null |
			grep -oE '"name": ?"[^"]+' | cut -d'"' -f4)
	fi
	[[ -z $offers ]] || _lcdmux_offer "$current" <<<"$offers"
}

_lcdmuxd() {
	local program=${1/#\~/$HOME} help
	COMPREPLY=()
	help=$("$program" --help 2>/dev/null)
	if [[ $3 == -c || $help == *" $3 FILE "* ]]; then
		compopt -o default 2>/dev/null
	elif [[ $help != *" $3 "[[:upper:]][[:upper:]]* ]]; then
		_lcdmux_offer "$2" < <(sed -En 's/^ +(-., )?(--[a-z-]+).*/\2/p' <<<"$help")
	fi
	return 0
}

complete -F _lcdmux lcdmux
complete -F _lcdmuxd lcdmuxd
