#!/bin/sh
# Usage: embed.sh LIST NAME=FILE...
# Prints C that defines LIST as in common/base/assets.h.
set -eu

list=$1
shift
echo '#include "common/base/assets.h"'
index=0
for pair in "$@"; do
    index=$((index + 1))
    test -r "${pair#*=}"
    echo "static const unsigned char file${index}[] = {"
    od -An -v -tu1 "${pair#*=}" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
done
echo "const struct asset ${list}[] = {"
index=0
for pair in "$@"; do
    index=$((index + 1))
    echo "{\"${pair%%=*}\", (const char *)file$index, sizeof file$index - 1},"
done
echo '{0}};'
