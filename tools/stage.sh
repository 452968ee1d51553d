# shellcheck shell=bash
# Builds the extension into a private copy of PostgreSQL, in a directory that
# goes away on exit with every server started in it.  Nothing is written to the
# checkout or to the real installation.  Sourced by the other tools.

set -euo pipefail
umask 022
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
apt_options=()

# Not TMPDIR: the path of a socket must be short, and another user may have to reach it.
work=$(mktemp -d /tmp/mrapprox.XXXXXX)

clean_up() {
	local pid_file
	trap '' INT TERM HUP
	while read -r pid_file; do
		as_server_user pg_ctl stop -m immediate -D "${pid_file%/*}" >/dev/null 2>&1 || true
	done < <(find "$work" -maxdepth 4 -name postmaster.pid)
	rm -rf "$work"
}
trap clean_up EXIT
trap 'exit 130' INT TERM HUP

extension_version() {
	sed -n "s/^default_version = '\(.*\)'/\1/p" "$checkout/mrapprox.control"
}

# Shows a command's output only if it fails.
quietly() {
	"$@" >"$work/output" 2>&1 || {
		cat "$work/output" >&2
		die "failed: $*"
	}
}

# shellcheck source=tools/packages.sh
. "$checkout/tools/packages.sh"

# PostgreSQL refuses to run as root.
as_server_user() {
	if [ "$(id -u)" = 0 ]; then
		(cd "$work" && HOME=$work setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups "$@")
	else
		(cd "$work" && "$@")
	fi
}

copy_sources() {
	mkdir -p "$1"
	(cd "$checkout" && tar -cf - --exclude='*.o' --exclude='*.so' --exclude='*.bc' \
		Makefile mrapprox.control README.md CHANGELOG.md LICENSE src sql expected test tools docs bench packaging \
		.ci .clang-format .clang-tidy .perlcriticrc .shellcheckrc) |
		tar -xf - -C "$1" --no-same-owner
	chmod -R u+w,a+rX "$1"
}

# The programs find the rest of an installation relative to themselves.
copy_postgres() {
	local directory directories libraries
	mapfile -t directories < <("$PG_CONFIG" --bindir --sharedir --pkglibdir)
	libraries=$("$PG_CONFIG" --libdir)

	# An installation with a prefix of its own has its own libpq.
	if [[ $libraries != /usr/lib* && ${directories[2]} = "$libraries"* ]]; then
		directories+=("$libraries")
		export LD_LIBRARY_PATH=$work/root$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
	fi
	for directory in "${directories[@]}"; do
		mkdir -p "$work/root$directory"
		cp -RLn "$directory/." "$work/root$directory" 2>/dev/null || true
	done
	chmod -R u+w,a+rX "$work/root"
	find "$work/root" -type f -name 'mrapprox*' -delete
	PATH=$work/root$("$PG_CONFIG" --bindir):$PATH
}

# Forgets whatever would point a client at another server.
prepare_environment() {
	unset PGHOST PGHOSTADDR PGPORT PGUSER PGDATABASE PGSERVICE PGOPTIONS PGDATA PGSSLMODE PGTZ
	export LC_MESSAGES=C PGCLIENTENCODING=UTF8
}

choose_postgres() {
	need_postgres
	PG_CONFIG=$(command -v "$PG_CONFIG")
	export PG_CONFIG
	echo "Building for $("$PG_CONFIG" --version)"
	prepare_environment
}

# build SOURCES DESTINATION [MAKE VARIABLE...]
build() {
	quietly make -C "$1" -j "$(getconf _NPROCESSORS_ONLN)" install DESTDIR="$2" "${@:3}"
}

# stage [MAKE VARIABLE...]
stage() {
	choose_postgres
	copy_postgres
	copy_sources "$work/source"
	build "$work/source" "$work/root" "$@"
	hand_over
}

# What LD_PRELOAD must hold for a postgres that is not itself built with AddressSanitizer.
# The empty library starts the runtime first: started from a library's malloc, it deadlocks in gettext.
sanitizer_preload() {
	echo 'void nothing(void) {}' | gcc -x c - -shared -fPIC -fsanitize=address -Wl,-z,initfirst -o "$work/first.so"
	echo "$(gcc -print-file-name=libasan.so) $work/first.so"
}

hand_over() {
	[ "$(id -u)" != 0 ] || chown -R nobody "$work"
}

# start_server [SETTING=VALUE...]: reached only through a socket in the private directory.
start_server() {
	quietly as_server_user initdb -D "$work/data" -U postgres -A trust -E UTF8 --no-locale --no-sync
	printf '%s\n' "listen_addresses=''" "unix_socket_directories='$work'" fsync=off "$@" >>"$work/data/postgresql.conf"
	export PGHOST=$work PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
	quietly as_server_user pg_ctl start -w -D "$work/data" -l "$work/data/log"
}
