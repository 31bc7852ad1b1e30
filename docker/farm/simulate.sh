#!/bin/sh
# Usage: simulate.sh NURSES SEED
# A toy simulator for compose.yaml. Prints wages plus the cost of waiting, with normal noise.
exec awk -v nurses="$1" -v seed="$2" 'BEGIN {
    srand(seed)
    noise = sqrt(-2 * log(1 - rand())) * cos(6.283185307 * rand())
    print 10 * nurses + (100 + 40 * noise) / nurses
}'
