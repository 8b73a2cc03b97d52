#!/bin/bash
# Sets up a cell of Grid Engine in $SGE_ROOT, from Debian's packages as unpacked in $1, starts its two daemons, and runs
# the other arguments. It changes the host name, /etc/hosts and /usr/lib, and ends no daemon, so it needs namespaces.
set -euo pipefail
packages=$1
share=$packages/usr/share/gridengine
programs=$packages/usr/lib/gridengine
arch=$("$share/util/arch")
common=$SGE_ROOT/default/common

# The programs look for their libraries where Debian installs them.
mount -t overlay -o "lowerdir=$packages/usr/lib:/usr/lib" none /usr/lib
hostname node
echo "127.0.0.1 localhost
127.0.0.2 node" >"$SGE_ROOT/hosts"
mount --bind "$SGE_ROOT/hosts" /etc/hosts

mkdir -p "$common" "$SGE_ROOT"/{bin,lib,utilbin,spool,execd,qmaster/job_scripts}
for folder in bin lib utilbin; do ln -s "$programs" "$SGE_ROOT/$folder/$arch"; done
echo node >"$common/act_qmaster"
echo "node localhost" >"$common/host_aliases"
sed "s|sgeadmin|none|; s|/var/spool/gridengine/spooldb|$SGE_ROOT/spool|; s|/var/spool/gridengine|$SGE_ROOT|; s|/usr/sbin|$SGE_ROOT/bin|" \
  "$share/default-bootstrap" >"$common/bootstrap"
sed "s|/var/spool/gridengine|$SGE_ROOT|; s|^\(min_.id\) .*|\1 0|; s|^mailer .*|mailer /bin/true|; s|^login_shells .*|login_shells none|
  s|^load_report_time .*|load_report_time 00:00:02|" "$share/default-configuration" >"$SGE_ROOT/configuration"

export PATH=$programs:$PATH LD_LIBRARY_PATH=$programs
spoolinit berkeleydb libspoolb "$SGE_ROOT/spool" init
spooldefaults.bin configuration "$SGE_ROOT/configuration"
spooldefaults.bin complexes "$share/util/resources/centry"
spooldefaults.bin usersets "$share/util/resources/usersets"
spooldefaults.bin managers root

SGE_ND=1 sge_qmaster >"$SGE_ROOT/qmaster.log" 2>&1 &
until qconf -sh >/dev/null 2>&1; do sleep 0.2; done
qconf -as node
qconf -ssconf | sed 's/^schedule_interval .*/schedule_interval 0:0:1/; s/^\(flush_.*_sec\) .*/\1 1/' >"$SGE_ROOT/scheduler"
qconf -Msconf "$SGE_ROOT/scheduler"
qconf -Ap "$share/util/resources/pe/smp"
qconf -sq | sed 's/^qname .*/qname q/; s/^hostlist .*/hostlist node/; s/^slots .*/slots 2/; s/^pe_list .*/pe_list smp/
  s/^load_thresholds .*/load_thresholds NONE/' >"$SGE_ROOT/queue"
qconf -Aq "$SGE_ROOT/queue"
SGE_ND=1 sge_execd >"$SGE_ROOT/execd.log" 2>&1 &
shift
exec "$@"
