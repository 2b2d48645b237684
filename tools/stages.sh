# Runs the stages of tools/test, so that none stops another and their outputs do not mix.

logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT

# Takes a name and a command. Prints the command's output when it ends.
stage() {
  local name=$1 outcome=ok TIMEFORMAT='%0R s, CPU %0U + %0S s'
  shift
  echo "== $name ..."
  { time { ("$@") >"$logs/$name.log" 2>&1; }; } 2>"$logs/$name.time" || outcome=FAILED
  touch "$logs/$name.$outcome"
  echo "== $name: $outcome in $(cat "$logs/$name.time" "$logs/$name.log")"
}

passed() {
  [ -e "$logs/$1.ok" ]
}

# A script's background jobs would ignore Ctrl-C.
in_background() {
  (
    trap - INT
    "$@"
  ) &
}

# Prints how many Rust tests or R expectations in a log passed, failed and were skipped.
tally() {
  awk '
    /^test result: / { passed += $4; failed += $6; skipped += $8 }
    /^\[ FAIL [0-9]+ \| WARN / { passed = $12; failed = $3; skipped = $9 }
    END { print passed + 0, failed + 0, skipped + 0 }
  ' "$1"
}

# A stage that fails without a failed test counts as one failure.
report() {
  local log name counts good=0 bad=0 skipped=0
  for log in "$logs"/*.log; do
    name=$(basename "$log" .log)
    read -ra counts < <(tally "$log")
    passed "$name" || [ "${counts[1]}" -gt 0 ] || counts[1]=1
    [ "${counts[1]}" -eq 0 ] || echo "FAILED: $name"
    good=$((good + counts[0])) bad=$((bad + counts[1])) skipped=$((skipped + counts[2]))
  done
  echo "$good passed, $bad failed, $skipped skipped"
  [ $bad -eq 0 ]
}
