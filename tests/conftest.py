"""The fixture `program`, which runs the built `binodal` in the test's own directory.

    def test_something(program):
        directory = program.run(CASE_TEXT, "--time.steps=3", ranks=2)
        result = program("check", program.case(CASE_TEXT), "--noise.seed=x", status=2)
        assert "noise.seed" in result.stderr
"""

import atexit
import fcntl
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("BINODAL_BUILD", ROOT / "build")).resolve()

sys.path.insert(0, str(ROOT / "scripts"))

# More ranks than cores, and no search for networks that a test on one machine does not use.
os.environ.update(
    OMPI_MCA_rmaps_base_oversubscribe="1",
    PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe",
    OMPI_MCA_hwloc_base_binding_policy="none",
    PRTE_MCA_hwloc_default_binding_policy="none",
    OMPI_MCA_mpi_yield_when_idle="1",
    OMPI_MCA_pml="ob1",
    OMPI_MCA_btl="self,vader",
    OMPI_MCA_odls_base_sigkill_timeout="0",
    OPENBLAS_NUM_THREADS="1",
)
os.environ.pop("PETSC_OPTIONS", None)
# scripts/run must not configure the build again while other tests use it.
os.environ["BINODAL_SKIP_SETUP"] = "1"
if os.geteuid() == 0:
    os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")


def private_mpi_scratch():
    """Variables for a launcher that runs beside others. They would share one scratch directory,
    and Open MPI fails if one removes that as another starts."""
    scratch = tempfile.mkdtemp(prefix="binodal-mpi-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    return {"OMPI_MCA_orte_tmpdir_base": scratch}


os.environ.update(private_mpi_scratch())


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: scripts/test runs it only with --slow")


class Program:
    """Runs `binodal` with `directory` as the working directory."""

    root = ROOT
    build = BUILD

    def __init__(self, directory, path=BUILD / "bin" / "binodal"):
        self.directory = Path(directory)
        self.path = path

    def command(self, *arguments, ranks=1):
        """The command line. One rank runs without mpiexec, which is quicker."""
        launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
        return [*launcher, str(self.path), *map(str, arguments)]

    def start(self, *arguments, ranks=1, env=None, cwd=None, **options):
        """Starts the program and returns its Popen, with both outputs piped as text."""
        return subprocess.Popen(
            self.command(*arguments, ranks=ranks), cwd=cwd or self.directory,
            env={**os.environ, **(env or {})}, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, encoding="utf-8", errors="replace", **options)

    def __call__(self, *arguments, status=0, timeout=300, **options):
        """Runs the program to its end and checks the exit status, unless that is None."""
        with self.start(*arguments, **options) as process:
            try:
                stdout, stderr = process.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                process.terminate()
                try:
                    process.wait(10)
                finally:
                    process.kill()
                raise
        assert status in (None, process.returncode), f"{process.args}\n{stdout}\n{stderr}"
        return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)

    def case(self, text, name="case.ini"):
        """Writes a case file from text or bytes, and returns its path."""
        path = self.directory / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    def run(self, case, *overrides, output="out", **options):
        """`binodal run` on a case, given as text or as a Path. Returns the run's directory."""
        path = case if isinstance(case, Path) else self.case(case)
        self("run", path, f"--output.directory={output}", *overrides, **options)
        return self.directory / output


@pytest.fixture
def program(tmp_path):
    return Program(tmp_path)


@pytest.fixture(scope="module")
def module_program(tmp_path_factory):
    """For a run that the tests of one file share."""
    return Program(tmp_path_factory.mktemp("shared"))


def call(*command, status=0, **options):
    """Runs any other program, and checks its exit status."""
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == status, result.stdout + result.stderr
    return result


def made_once(tmp_path_factory, name, make):
    """The directory that make() returns, which the processes of one session share."""
    base = tmp_path_factory.getbasetemp()
    place = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "install"
    place.mkdir(exist_ok=True)
    with open(place / f"{name}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (place / name).exists():
            make(place).rename(place / name)
    return place / name


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """An installation that has been moved."""
    def install(place):
        call("cmake", "--install", BUILD, "--prefix", place / "first")
        return place / "first"

    return made_once(tmp_path_factory, "moved here", install)


@pytest.fixture(scope="session")
def example_plugins(prefix, tmp_path_factory):
    """The directory in which the installed examples have been built."""
    return made_once(tmp_path_factory, "plugins",
                     lambda _: build_against(prefix, prefix / "share/binodal/examples/plugin"))


@pytest.fixture
def installed(prefix, tmp_path):
    return Program(tmp_path, prefix / "bin" / "binodal")


def build_against(prefix, source, optimised=True):
    """Builds a user's CMake project against an installation, and returns the build's directory."""
    build = Path(tempfile.mkdtemp(dir=prefix.parent))
    call("cmake", "-S", source, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}",
         f"-DCMAKE_BUILD_TYPE={'' if optimised else 'None'}")
    call("cmake", "--build", build, "--parallel", "2")
    return build
