"""What can be worked out about Eq. 2 without running it."""


def coexistence_point(beta: float, gamma: float) -> tuple[float, float] | None:
    """The fixed point (U0, V0) with both species, or None in domain I, which has none."""
    if gamma <= 0 or beta * (1 - gamma) <= gamma:
        return None
    prey = gamma / (beta * (1 - gamma))
    return prey, (1 - prey) / (1 - gamma)
