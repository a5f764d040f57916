#!/bin/sh
# A CI job: builds a checkout that it does not trust, and keeps what the build made.
# Usage: job.sh CHECKOUT LAYER.tar
set -eu

kwasi --mount "$1::/work:cow" --cwd /work --seed 1 --timeout 60 --max-memory 256M --max-disk 256M \
  --changes "$2" -c 'sh build.sh'

echo "The build changed:"
tar -tf "$2"
