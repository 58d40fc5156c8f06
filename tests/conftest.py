import os

from hypothesis import HealthCheck, settings

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("seeded", derandomize=True, max_examples=200, **_COMMON)
settings.register_profile("fuzz", max_examples=int(os.environ.get("FUZZ_EXAMPLES", "0")) or 1, **_COMMON)
settings.load_profile("fuzz" if "FUZZ_EXAMPLES" in os.environ else "seeded")

# Every server that the tests talk to is their own, on the loopback address.
os.environ["no_proxy"] = "127.0.0.1"
