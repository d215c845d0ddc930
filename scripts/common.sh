# shellcheck shell=bash
# What the scripts share. Source it.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${BINODAL_BUILD:-$root/build}
export BINODAL=${BINODAL:-$build/bin/binodal}
# nproc would take these for a limit, and users of MPI often set them to 1.
# shellcheck disable=SC2034
processors=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)

say() { printf '== %s\n' "$*" >&2; }

fail() {
  printf '%s: %s\n' "$0" "$*" >&2
  exit 1
}

# find_python MODULE...: prints the first Python that has them all. The first on PATH is often a
# private one that does not see the system's packages.
find_python() {
  local candidates python imports
  mapfile -t candidates < <(type -ap python3)
  imports=$(printf 'import %s\n' "$@")
  for python in ${BINODAL_PYTHON:+"$BINODAL_PYTHON"} "${candidates[@]}" /usr/bin/python3; do
    if "$python" -c "$imports" 2>/dev/null; then
      echo "$python"
      return
    fi
  done
  fail "found no Python with $*. Install them, or set BINODAL_PYTHON."
}

if [[ $(id -u) == 0 ]]; then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi
