import gc
import os

from hypothesis import HealthCheck, settings

# The fallback to Qiskit's result would hide our failures.
os.environ["QISKIT_GPN_STRICT"] = "1"
# Without bytecode, each process that a test starts would compile the package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_configure():
    """Each of pytest-xdist's workers keeps to one core, as their threads would only compete."""
    if worker := os.environ.get("PYTEST_XDIST_WORKER"):
        for library in ("OMP", "OPENBLAS", "RAYON"):
            os.environ.setdefault(f"{library}_NUM_THREADS", "1")
        if hasattr(os, "sched_setaffinity"):
            cores = sorted(os.sched_getaffinity(0))
            os.sched_setaffinity(0, [cores[int(worker.removeprefix("gw")) % len(cores)]])


def pytest_collection_finish(session):
    if len(session.items) > 2000 and "PYTEST_XDIST_WORKER" in os.environ:
        compile_a_share_of_the_kernels()
    # The garbage collector need not walk through the imported libraries again and again.
    gc.freeze()
    gc.set_threshold(50_000)


def compile_a_share_of_the_kernels():
    """In a whole run from an empty cache, every worker would otherwise compile all of them."""
    from qiskit_gpn.cli.warm_up import JOBS

    worker = int(os.environ["PYTEST_XDIST_WORKER"].removeprefix("gw"))
    for job in list(JOBS.values())[worker :: int(os.environ["PYTEST_XDIST_WORKER_COUNT"])]:
        job()
