#!/bin/bash
# Starts a one-node Slurm in the working directory, and runs a sharded study on
# it. TestOnSlurm runs this as process 1 of new namespaces, so the daemons end with it.
set -eu
trap 'tail -n 20 ./*.log' ERR

ip link set lo up
# The resolver returns IPv4 addresses only if there is one besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost

mkdir state spool
(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --force --key-file="$PWD/munge.key" --socket="$PWD/munge.socket" \
    --pid-file="$PWD/munge.pid" --seed-file="$PWD/munge.seed" --log-file="$PWD/munge.log"

export SLURM_CONF=$PWD/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$PWD/munge.socket
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdLogFile=$PWD/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
CONF
slurmctld
slurmd

cat >study.star <<'STAR'
def case(k, slots):
    return anneal(line(k), slots)

sweep(case, checkpoint=argv[0], k=[3, 5, 7], slots=range(4)).save(argv[0] + ".csv")
STAR
starline examples sweep.sbatch >sweep.sbatch
sbatch --wait --array=1-3 sweep.sbatch study.star cluster
cat starline-*.log
starline study.star cluster
starline study.star alone
cmp cluster.csv alone.csv
echo "the tables are equal"
scontrol shutdown
