#!/bin/bash
# MPI launchers end every rank when one is killed. With this wrapper a run outlives the loss of any rank but 0:
#   mpirun -n 64 survive.sh diabat run JOB
"$@" &
child=$!
trap 'kill -TERM "$child" 2>/dev/null' TERM INT HUP USR1 USR2 XCPU ALRM

# A trapped signal interrupts wait, so it is repeated until the child has gone.
while kill -0 "$child" 2>/dev/null; do wait "$child"; done
wait "$child"
status=$?
rank=${OMPI_COMM_WORLD_RANK:-${MV2_COMM_WORLD_RANK:-${PMI_RANK:-${PALS_RANKID:-${FLUX_TASK_RANK:-${PMIX_RANK:-${PMI_ID:-0}}}}}}}

if ((status < 128)); then
  exit "$status"
elif ((rank > 0)); then
  echo "A rank was killed; the others take over its work." >&2
else
  # Without a coordinator the others can only wait, so the launcher is made to end them.
  kill -KILL $$
fi
