from hypothesis import HealthCheck, Phase, settings

# Shrinking a failure runs a solver thousands of times, which looks like a hang.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
    phases=(Phase.explicit, Phase.generate),
)
settings.load_profile("seeded")
