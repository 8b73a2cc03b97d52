#!/bin/bash
# Packs the built diabat with the Node that is on the path, for a cluster that has none. Prints the archive's name.
#   npm run archive [-- FILE.tar.gz]
# Unpack it anywhere, and run its bin/diabat or a link to that. It suits machines of this one's system and processor.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
node=$(node -p process.execPath)
name=$(node -p '`diabat-${require(process.argv[1]).version}-${process.platform}-${process.arch}`' "$root/package.json")
archive=${1:-$name.tar.gz}

fail() {
  echo "$1" >&2
  exit 1
}
[[ $(node -p 'Object.entries(process.config.variables).some(([key, on]) => /^node_shared/.test(key) && on === true)') == false ]] ||
  fail "$node needs libraries of this system, so it would not run elsewhere. Put an official build of Node first on the path."
for licence in "${node%/bin/*}"/{LICENSE,share/doc/nodejs/{LICENSE,copyright}} ""; do [[ ! -f $licence ]] || break; done
[[ -n $licence ]] || fail "The licence of $node was not found, and must go with it. Use an official build of Node."

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
top=$stage/$name
mkdir -p "$top"/{bin,node,proto}
cp "$node" "$top/node/node"
cp "$licence" "$top/node/LICENSE"
cp -R "$root"/{package.json,job.schema.json,LICENSE,README.md,dist,examples,docs,deploy} "$top"
cp "$root"/proto/*.proto "$top/proto"

# The installed packages that the lock file does not mark as being for development only.
packages='Object.entries(require("./package-lock.json").packages).flatMap(([folder, { dev }]) =>
  folder && !dev && fs.existsSync(folder) ? folder : []).join("\n")'
(cd "$root" && node -p "$packages" | tar -c -f - -T -) | tar -x -f - -C "$top"

cat >"$top/bin/diabat" <<'END'
#!/bin/sh
self=$0
[ ! -L "$self" ] || self=$(command -p readlink -f "$self")
case $self in */*) ;; *) self=./$self ;; esac
top=$(CDPATH= cd -P -- "${self%/*}/.." && pwd)
PATH=$top/node:$PATH exec "$top/dist/bundle/main.js" "$@"
END
chmod +x "$top/bin/diabat"

tar -c -z -f "$archive" -C "$stage" "$name"
echo "$archive"
