#!/bin/sh
# The ten most common words in some files, or in the list of commands.

if [ $# -gt 0 ]; then cat -- "$@"; else help; fi |
    tr -cs 'A-Za-z' '\n' |
    tr 'A-Z' 'a-z' |
    sort |
    uniq -c |
    sort -rn |
    head -n 10
