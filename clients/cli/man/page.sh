#!/bin/sh
# Usage: page.sh PROGRAM SECTION SUMMARY SEE_ALSO
# Prints a man page made from the --help of a program and of each of its commands.
set -eu

program=$1
name=$(basename "$program")
here=$(dirname "$0")

# Prints the help of the command that the arguments name, and then that of the commands under it.
describe() (
    help=$("$program" "$@" --help)
    printf '%s\n' "$help" | awk -v command="${1:+$name $*}" -f "$here/help.awk"
    children=$(printf '%s\n' "$help" |
        awk '/^Commands:/ { on = 1 } /^$/ { on = 0 } on && /^  [a-z]/ { print $1 }')
    [ $# -gt 0 ] || [ -z "$children" ] || echo '.SH COMMAND REFERENCE'
    for child in $children; do
        describe "$@" "$child"
    done
)

printf '.TH %s %s "" "%s"\n' "$(echo "$name" | tr '[:lower:]' '[:upper:]')" "$2" \
    "$("$program" --version)"
printf '.ad l\n.nh\n.SH NAME\n%s \\- %s\n' "$name" "$3"
describe
printf '.SH SEE ALSO\n%s\n' "$4"
