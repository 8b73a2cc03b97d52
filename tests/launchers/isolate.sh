#!/bin/bash
# Runs a command in private network and mount namespaces. Slurm and the MPI launchers listen on every address, and the
# test cluster has no authentication, so they must see nothing but loopback. Needs root.
set -euo pipefail

if [[ ${DIABAT_TEST_ISOLATED:-} != 1 ]]; then
  DIABAT_TEST_ISOLATED=1 exec unshare --net --mount "$0" "$@"
fi
ip link set lo up
# Without a second address, Slurm cannot resolve even 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
exec "$@"
