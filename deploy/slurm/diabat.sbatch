#!/bin/bash
# Runs a job on Slurm, and requeues itself at the time limit until the run is complete.
#   sbatch [--nodes=N --cpus-per-task=C --time=T] diabat.sbatch JOB RUN_DIRECTORY [options of diabat run]
# The run directory must be on a file system that all nodes share.
#SBATCH --job-name=diabat
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --signal=TERM@60
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --open-mode=append

job=${1:?Give the job file.}
out=${2:?Give the run directory.}
shift 2

# --overwrite is meant for the first start. After a requeue it would discard the work so far.
options=()
for option in "$@"; do
  [[ $option == --overwrite && ${SLURM_RESTART_COUNT:-0} -gt 0 ]] || options+=("$option")
done

# The flags keep the other ranks going when one rank or node is lost, whatever the site's defaults.
# Slurm 22.05 does not pass --cpus-per-task on to srun. Do not exec srun: a signal to it kills the ranks outright.
srun --no-kill --kill-on-bad-exit=0 --wait=0 --cpus-per-task="${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}" \
  diabat run "$job" --out "$out" "${options[@]}"
status=$?

# srun returns the highest code of any rank, so a killed rank hides a complete or failed run.
if ((status != 75 && status < 128)); then
  exit "$status"
elif [[ -e $out/result.json ]]; then
  exit 0
elif [[ -e $out/failure.txt ]]; then
  exit 1
elif ((${SLURM_RESTART_COUNT:-0} < ${DIABAT_MAX_REQUEUES:-50})); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
