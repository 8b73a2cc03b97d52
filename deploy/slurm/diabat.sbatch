#!/bin/bash
# Runs a job on Slurm, and requeues itself at the time limit until the run is complete.
#   sbatch [--nodes=N --ntasks-per-node=K --time=T] diabat.sbatch JOB RUN_DIRECTORY [options of diabat run]
# The run directory must be on a file system that all nodes share. By default each node has one task, with all its CPUs.
# In a job array, %a in any argument stands for the index:  sbatch --array=1-8 diabat.sbatch job.yaml run-%a --set seed=%a
#SBATCH --job-name=diabat
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --exclusive
#SBATCH --time=04:00:00
#SBATCH --signal=TERM@60
#SBATCH --requeue
#SBATCH --no-kill
#SBATCH --open-mode=append

: "${1:?Give the job file.}" "${2:?Give the run directory.}"

# The last task of an array has the number of the whole array as its SLURM_JOB_ID.
this_job=$SLURM_JOB_ID
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  this_job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  if [[ $2 != *%a* ]] && ((${SLURM_ARRAY_TASK_COUNT:-1} > 1)); then
    echo "Each task of an array needs a run directory of its own. Put %a in its name." >&2
  fi
  set -- "${@//%a/$SLURM_ARRAY_TASK_ID}"
fi
job=$1 out=$2
shift 2

# --overwrite is meant for the first start. After a requeue it would discard the work so far.
options=()
for option in "$@"; do
  [[ $option == --overwrite && ${SLURM_RESTART_COUNT:-0} -gt 0 ]] || options+=("$option")
done

# Slurm 22.05 does not pass --cpus-per-task on to srun. Without it, the step gets all CPUs of each node, however many
# that has, and the ranks there share them out.
cpus=(--cpu-bind=none)
[[ -z ${SLURM_CPUS_PER_TASK:-} ]] || cpus=(--cpus-per-task="$SLURM_CPUS_PER_TASK")

version_of() { stat --format='%i %y' "$out/$1" 2>/dev/null; }
earlier_failure=$(version_of failure.txt)

# A warning for the batch shell (--signal=B:USR1@60) is passed to the ranks. Never signal srun, which kills them outright.
trap 'scancel --signal=USR1 "$this_job"' USR1 USR2 XCPU

# The flags keep the other ranks going when one rank or node is lost, whatever the site's defaults.
srun --no-kill --kill-on-bad-exit=0 --wait=0 "${cpus[@]}" diabat run "$job" --out "$out" "${options[@]}" &
step=$!
# A trapped signal interrupts wait, so it is repeated until srun has gone.
while kill -0 "$step" 2>/dev/null; do wait "$step"; done
wait "$step"
status=$?

# srun returns the highest code of any rank, so a killed rank hides a complete or failed run.
if ((status != 75 && status < 128)); then
  exit "$status"
elif [[ -e $out/result.json ]]; then
  exit 0
elif [[ -e $out/failure.txt && $(version_of failure.txt) != "$earlier_failure" ]]; then
  exit 1
elif ((${SLURM_RESTART_COUNT:-0} < ${DIABAT_MAX_REQUEUES:-50})); then
  scontrol requeue "$this_job"
fi
exit "$status"
