# shellcheck shell=bash
# Finds or installs PostgreSQL and other packages.  Sourced by stage.sh.

: "${work:?}"
OLDEST_POSTGRES=15

die() {
	echo "mrapprox: $*" >&2
	exit 1
}

is_installed() {
	dpkg-query -W -f '${Status}' "$1" 2>/dev/null | grep -q 'ok installed'
}

can_be_root() {
	[ "$(id -u)" = 0 ] || sudo -n true 2>/dev/null || { [ -t 0 ] && sudo -v 2>/dev/null; }
}

as_root() {
	if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

update_package_lists() {
	[ -z "${lists_are_fresh:-}" ] || return 0
	lists_are_fresh=1
	if can_be_root; then
		as_root apt-get update -qq || true
	else
		mkdir -p "$work/apt/partial"
		apt_options=(-o "Dir::State::lists=$work/apt" -o "Dir::Cache=$work/apt")
		apt-get "${apt_options[@]}" update -qq || true
	fi
}

# Installs those of the Debian packages named that are missing.
need_packages() {
	local package missing=()
	command -v apt-get >/dev/null || die "please install your system's equivalent of: $*"
	for package in "$@"; do
		is_installed "$package" || missing+=("$package")
	done
	[ ${#missing[@]} -gt 0 ] || return 0
	can_be_root || die "please have root run: apt-get install ${missing[*]}"
	echo "Installing ${missing[*]}"
	update_package_lists
	quietly as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
		-o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# need_command COMMAND PACKAGE...
need_command() {
	command -v "$1" >/dev/null || need_packages "${@:2}"
}

is_usable() {
	local version
	version=$("$1" --version 2>/dev/null | sed 's/^PostgreSQL \([0-9]*\).*/\1/') &&
		[ "${version:-0}" -ge $OLDEST_POSTGRES ] && [ -x "$("$1" --bindir)/initdb" ] &&
		[ -f "$("$1" --includedir-server)/postgres.h" ] && [ -f "$("$1" --pgxs)" ]
}

# The newest server that is installed, or else the distribution's own.
debian_postgres_version() {
	local version
	version=$(printf '%s\n' /usr/lib/postgresql/*/bin/initdb | cut -d/ -f5 | sort -n | tail -1)
	if ! [ "$version" -ge $OLDEST_POSTGRES ] 2>/dev/null; then
		version=$(apt-cache "${apt_options[@]}" depends postgresql | sed -n 's/.*Depends: postgresql-\([0-9]*\)$/\1/p')
	fi
	[ "${version:-0}" -ge $OLDEST_POSTGRES ] ||
		die "please install PostgreSQL $OLDEST_POSTGRES or later and its headers; see https://wiki.postgresql.org/wiki/Apt"
	echo "$version"
}

# Debian's server package would otherwise create a cluster and start it.
install_postgres() {
	local setting=/etc/postgresql-common/createcluster.d/mrapprox.conf status=0
	if ! is_installed "postgresql-$1"; then
		need_packages postgresql-common
		as_root mkdir -p "${setting%/*}"
		echo 'create_main_cluster = false' | as_root tee $setting >/dev/null
		(need_packages "postgresql-$1") || status=$?
		as_root rm -f $setting
		[ $status = 0 ] || exit $status
	fi
	need_packages "postgresql-server-dev-$1"
	PG_CONFIG=/usr/lib/postgresql/$1/bin/pg_config
}

# Without root, the packages are unpacked for this run only.
unpack_postgres() {
	local package packages root=$work/unpacked
	echo "Downloading PostgreSQL $1, since packages cannot be installed"
	mapfile -t packages < <(apt-get "${apt_options[@]}" -s install --no-install-recommends "postgresql-$1" |
		awk '/^Inst/ { print $2 }')
	mkdir -p "$root"
	(cd "$root" && quietly apt-get "${apt_options[@]}" download "postgresql-$1" "postgresql-client-$1" \
		"postgresql-server-dev-$1" "${packages[@]}")
	for package in "$root"/*.deb; do
		dpkg -x "$package" "$root"
	done
	LD_LIBRARY_PATH=$root/usr/lib/$(cc -dumpmachine):$root/lib/$(cc -dumpmachine)${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
	export LD_LIBRARY_PATH
	PG_CONFIG=$root/usr/lib/postgresql/$1/bin/pg_config
}

# Sets PG_CONFIG to a PostgreSQL that has both its server and its headers.
need_postgres() {
	local candidate version
	need_command cc gcc libc6-dev
	if [ -n "${PG_CONFIG:-}" ] && [ "$PG_CONFIG" != pg_config ]; then
		is_usable "$PG_CONFIG" || die "$PG_CONFIG is not PostgreSQL $OLDEST_POSTGRES or later with server and headers"
		return
	fi
	for candidate in pg_config $(printf '%s\n' /usr/lib/postgresql/*/bin/pg_config | sort -rV); do
		if is_usable "$candidate"; then
			PG_CONFIG=$candidate
			return
		fi
	done
	command -v apt-get >/dev/null ||
		die "please install PostgreSQL $OLDEST_POSTGRES or later with its server headers and contrib modules" \
			"(dnf install postgresql-server postgresql-server-devel postgresql-contrib; brew install postgresql)," \
			"and put pg_config on PATH or in PG_CONFIG"
	update_package_lists
	version=$(debian_postgres_version)
	if can_be_root; then install_postgres "$version"; else unpack_postgres "$version"; fi
}
