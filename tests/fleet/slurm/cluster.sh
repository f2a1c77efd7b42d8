#!/usr/bin/env bash
# Runs a command beside a one-node Slurm, kept in the current folder.
# Start it in namespaces of its own, so that it has only loopback and ends with the command:
#   unshare --net --uts --pid --fork --mount-proc cluster.sh COMMAND...
set -euo pipefail
ip link set lo up
# getaddrinfo gives no address at all, not even loopback's own, unless there is one besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost

mkdir -p slurm/state slurm/spool
head -c 128 /dev/urandom >slurm/munge.key
chmod 600 slurm/munge.key
munged --force --key-file="$PWD/slurm/munge.key" --socket="$PWD/slurm/munge.socket" \
  --pid-file="$PWD/slurm/munge.pid" --log-file="$PWD/slurm/munge.log" --seed-file="$PWD/slurm/munge.seed"

export SLURM_CONF=$PWD/slurm/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=lockstep
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$PWD/slurm/munge.socket
StateSaveLocation=$PWD/slurm/state
SlurmdSpoolDir=$PWD/slurm/spool
SlurmctldPidFile=$PWD/slurm/slurmctld.pid
SlurmdPidFile=$PWD/slurm/slurmd.pid
SlurmctldLogFile=$PWD/slurm/slurmctld.log
SlurmdLogFile=$PWD/slurm/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES
END
slurmctld
slurmd -N localhost
for _ in {1..100}; do
  [[ $(sinfo --noheader --format=%T) == idle ]] && break
  sleep 0.3
done
"$@"
