# Bash completion for percolab, percolab-server and percolab-worker. Commands and flags are read
# from --help, so they are always those of the installed program.
# shellcheck shell=bash

_percolab() {
  local program=$1 word=$2 previous=$3 words='' help verb=()
  case $previous in
    --access | --dir | --out | --lattice | backup) return ;; # Falls back on file names.
    --net | nets)
      mapfile -t COMPREPLY < <(compgen -f -W "$(percolab nets --format csv 2>/dev/null | sed '1d; s/,.*//')" -- "$word")
      return
      ;;
    --model) words='site bond' ;;
    --rng) words='philox ziff' ;;
    --dim) words='2 3 4 5 6 7' ;;
    --format) words='table csv json' ;;
    --type) words='svg pdf png' ;;
    --p | --critical) words=pc ;;
    --priority) words='idle normal' ;;
    --new-tokens) words='client worker all' ;;
    *)
      ((COMP_CWORD > 1)) && [[ ${COMP_WORDS[1]} != -* ]] && verb=("${COMP_WORDS[1]}")
      help=$("${program/#\~/$HOME}" "${verb[@]}" --help 2>/dev/null)
      words=$(sed -nE 's/^  (--[A-Za-z-]+).*/\1/p' <<<"$help")
      if [[ $word != -* ]]; then
        words=$(sed -nE '/^Commands:/,/^$/ s/^  ([a-z]+) .*/\1/p' <<<"$help")
        [[ $help == *$'\n  JOB '* ]] && words=last
        [[ $program == *percolab-worker ]] && ((COMP_CWORD == 1)) && words=replay
      fi
      ;;
  esac
  compopt +o default 2>/dev/null
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _percolab percolab percolab-server percolab-worker
