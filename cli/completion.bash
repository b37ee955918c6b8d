# shellcheck shell=bash
# Completes commands, flags and their choices from the program's own --help, and otherwise files.
_pagerank() {
  local program=${1/#\~/$HOME} word=$2 flag=$3 command=() choices='' listed=''
  if [[ ${1##*/} == pagerank* ]]; then
    command=("${COMP_WORDS[1]}")
    ((COMP_CWORD > 1)) || choices="rank check generate convert stats --help --version"
  fi
  # Bash cuts --flag=value into three words.
  [[ $word != = ]] || word=
  [[ $flag != = ]] || flag=${COMP_WORDS[COMP_CWORD - 2]}
  if [[ -z $choices && $word == -* ]]; then
    choices=$("$program" "${command[@]}" --help 2>/dev/null | grep -oE '^  -[^ ]+' | grep -oE -- '--[A-Za-z-]+')
  elif [[ -z $choices && $flag == --* ]]; then
    choices=$("$program" "${command[@]}" --help 2>/dev/null |
      awk -v flag="$flag" '$1 == flag && $2 ~ /\|/ { print $2 }' | grep -oE '[a-z][a-z0-9-]*')
  fi
  [[ $word != *,* ]] || listed=${word%,*},
  mapfile -t COMPREPLY < <(compgen -P "$listed" -W "$choices" -- "${word##*,}")
}
complete -o default -F _pagerank pagerank bench_pagerank
