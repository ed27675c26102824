#!/usr/bin/env bash
# Builds what a user without Rust needs: a static binary, and a Debian package that holds it.
#
#   scripts/package.sh [FOLDER]
#
# FOLDER is target/package unless it is given. PROFILE=dev builds sooner, and gives a slower binary.
set -euo pipefail
checkout=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
out=$(realpath --canonicalize-missing "${1:-$checkout/target/package}")
cd "$checkout"

profile=${PROFILE:-release}
host=$(rustc --print host-tuple)
# With --target, the flag reaches the binary and not the macros that the build runs.
RUSTFLAGS='-C target-feature=+crt-static' cargo build --locked --bin small21 --profile "$profile" --target "$host"
binary=${CARGO_TARGET_DIR:-target}/$host/${profile/#dev/debug}/small21
version=$("$binary" --version | cut -d ' ' -f 2)
architecture=$(dpkg --print-architecture)

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
chmod 755 "$root"
umask 022
install -D --strip "$binary" "$root/usr/bin/small21"
install -D -m 644 LICENSE "$root/usr/share/doc/small21/copyright"
mkdir -p "$out" "$root"/{DEBIAN,usr/share/{man/man1,bash-completion/completions,zsh/vendor-completions,fish/vendor_completions.d}}
"$binary" man | gzip -9n >"$root/usr/share/man/man1/small21.1.gz"
"$binary" completions bash >"$root/usr/share/bash-completion/completions/small21"
"$binary" completions zsh >"$root/usr/share/zsh/vendor-completions/_small21"
"$binary" completions fish >"$root/usr/share/fish/vendor_completions.d/small21.fish"
cat >"$root/DEBIAN/control" <<END
Package: small21
Version: $version
Architecture: $architecture
Maintainer: The small21 maintainers
Depends: ocaml (>= 4.13)
Section: education
Priority: optional
Installed-Size: $(du -sk "$root/usr" | cut -f 1)
Description: finds faults in interpreters of the Small21 teaching language
 It runs generated programs on a student's OCaml interpreter, and shows each
 fault once, as a small program and a place in the file.
END

dpkg-deb --root-owner-group --build "$root" "$out/small21_${version}_$architecture.deb" >/dev/null
cp "$root/usr/bin/small21" "$out/small21"
ls "$out/small21" "$out/small21_${version}_$architecture.deb"
