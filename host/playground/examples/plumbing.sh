#!/bin/sh
# Three processes, two pipes and one shared file. See them in the inspector, under Descriptors.
#
# Every process inherits descriptor 3, so they share one open file, and with it one offset.

exec 3>/tmp/plumbing.log
echo "Open the inspector's Descriptors tab."
echo "Then type some lines, and end with Ctrl-D."
cat | tee /dev/fd/3 | wc
