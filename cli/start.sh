# The first lines of the installed command, which is a shell script and a module at once. Each line is a whole command.

# Until diabat listens for SIGUSR1, that signal would open Node's debugger. No socket can be bound to a multicast address.
set -- "--inspect-port=[ff00::]:0" "$0" "$@"
limit=$(ulimit -v)
# Grid Engine may set the stack limit to h_vmem, and every thread would then reserve all of that.
[ "$limit" = unlimited ] || ulimit -S -s 8192 2>/dev/null
# See restart.ts. A Node too old for the flag must still start, to say that it is too old.
if [ "$limit" != unlimited ] && node --disable-wasm-trap-handler -v >/dev/null 2>&1; then export MALLOC_ARENA_MAX=1; set -- --disable-wasm-trap-handler "$@"; fi
exec node "$@"
