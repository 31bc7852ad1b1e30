#!/bin/sh
# Usage: demo.sh FOLDER [SECONDS]
# Finds the best of ten doses with the ocbad and ocba in FOLDER, on a database that is thrown away.
# Each simulated patient takes SECONDS, so that there is time to watch.
set -eu

PATH=$(cd "$1" && pwd):$PATH
seconds=${2:-0.1}
cd "$(dirname "$0")"
# The demo has nothing to do with a daemon that the user already runs.
for name in $(env | sed -n 's/^\(OCBAD\{0,1\}_[A-Z_]*\)=.*/\1/p'); do
    unset "$name"
done

folder=$(mktemp -d)
daemon=
workers=
clean_up() {
    for pid in $workers $daemon; do
        kill "$pid" 2>/dev/null || true
        wait "$pid" || true
    done
    rm -rf "$folder"
}
trap clean_up EXIT
trap 'exit 1' INT TERM HUP

mkfifo "$folder/ready"
ocbad --db "$folder/demo.db" --listen 127.0.0.1:0 >"$folder/ready" 2>"$folder/log" &
daemon=$!
if ! read -r _ _ OCBA_URL <"$folder/ready"; then
    cat "$folder/log" >&2
    exit 1
fi
export OCBA_URL

echo "Which of ten doses works best? Four workers simulate patients, and ocbad picks each dose."
echo
echo "Dashboard: $OCBA_URL/#/studies/doses"
echo
echo '$ ocba create doses --goal max --budget 400 --grid dose=1:10 --seed 1'
ocba create doses --goal max --budget 400 --grid dose=1:10 --seed 1

set -- awk -v 'dose={dose}' -v 'seed={seed}' -v "seconds=$seconds" -f patient.awk
echo
echo "\$ ocba work doses -- $*"
for _ in 1 2 3; do
    ocba work doses --quiet -- "$@" &
    workers="$workers $!"
done
ocba work doses -- "$@" >/dev/null
for pid in $workers; do
    wait "$pid"
done
workers=

echo
echo '$ ocba status doses'
ocba status doses
echo
echo "In the model, the best dose is 4. Equal allocation would have given each dose 10%."

if [ -t 0 ] && [ -t 1 ]; then
    printf 'The dashboard stays at %s until you press Enter. ' "$OCBA_URL"
    read -r _ || true
fi
