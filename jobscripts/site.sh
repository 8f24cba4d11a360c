# shellcheck shell=bash
# Everything that depends on the cluster. Edit it here, or set the same names in the environment.

# The program.
: "${RANKINE:=$RANKINE_JOBSCRIPTS/../build/rankine}"

# Where the runs' folders go, seen from the folder of submission. All nodes must share it.
: "${RANKINE_RESULTS:=results}"

# The modules that the program was built with, such as "gcc openmpi petsc hdf5".
: "${RANKINE_MODULES:=}"

# What starts the ranks, such as "srun --mpi=pmix". The scripts add -n and the number.
: "${RANKINE_LAUNCHER:=mpirun}"

# Whom to charge and where to queue; empty leaves it to the scheduler. Read by submit.sh.
: "${RANKINE_ACCOUNT:=}"
: "${RANKINE_QUEUE:=}"

# Seconds kept back from the time limit for the checkpoint. Empty: a tenth, at most five minutes.
: "${RANKINE_MARGIN:=}"

# How often a job may queue itself again, so that one that gets nowhere ends.
: "${RANKINE_MAX_REQUEUES:=50}"

# More options for `rankine run`, split at spaces. PBS cannot pass arguments to a script.
: "${RANKINE_OPTIONS:=}"
