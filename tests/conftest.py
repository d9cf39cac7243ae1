import os

from hypothesis import HealthCheck, settings

# The fallback to Qiskit's result would hide our failures.
os.environ["QISKIT_GPN_STRICT"] = "1"

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
