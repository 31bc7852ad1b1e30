#!/bin/sh
# The image's entry point. It runs its arguments; flags alone go to ocbad. The daemon never starts
# open: unless it is given an admin token, it gets one that is kept beside the database.
set -eu

case ${1:--} in
-*) set -- ocbad "$@" ;;
esac

needs_token() {
    [ "$1" = ocbad ] && [ -z "${OCBAD_ADMIN_TOKEN:-}${OCBAD_ADMIN_TOKEN_FILE:-}" ] || return 1
    for argument in "$@"; do
        case $argument in
        --admin-token-file | --admin-token-file=* | --help | --version) return 1 ;;
        --check | --check=* | --restore | --restore=*) return 1 ;;
        esac
    done
}

if needs_token "$@"; then
    folder=$(dirname "$OCBAD_DB")
    file=$folder/admin-token
    if [ ! -s "$file" ]; then
        if [ ! -w "$folder" ]; then
            echo "Cannot write to $folder. Give the volume to user $(id -u), or pass --user." >&2
            exit 1
        fi
        (umask 077 && od -An -N32 -tx1 /dev/urandom | tr -d ' \n' >"$file.new")
        sync "$file.new"
        mv "$file.new" "$file"
    fi
    echo "The admin token is in $file. Read it with: docker exec CONTAINER cat $file" >&2
    export OCBAD_ADMIN_TOKEN_FILE="$file"
fi

exec "$@"
