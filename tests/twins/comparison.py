"""Whether two simulators give the same distribution, with a bound on false alarms.

Each run is reduced to a few statistics, and the runs of the two simulators are paired off. If the
simulators agree, each pair's difference d is as likely to be positive as negative, whatever its
distribution. Hoeffding's inequality then bounds z = Σd / √Σd², the mean difference in standard
errors: P(|z| > t) ≤ 2 exp(−t²/2). The same holds for squared deviations from the pooled mean,
which compare variances. The limit on z shares FALSE_ALARM among all the statistics, so a correct
model with a new random stream fails a comparison less than once in 10,000 times.
"""

import math

import numpy as np

FALSE_ALARM = 1e-4
SPECIES = ("prey", "predators")


def package_runs(run, runs):
    return [run(seed) for seed in range(runs)]


def oracle_runs(run, runs):
    """Seeds apart from the package's, since the bound needs independent runs."""
    return [run(seed) for seed in range(10**6, 10**6 + runs)]


def z_score(differences):
    scale = math.sqrt(np.sum(differences**2))
    return float(np.sum(differences)) / scale if scale else 0.0


def z_scores(first, second):
    """Compare two equally long lists of runs, each run a dict of statistics."""
    assert len(first) == len(second)
    assert first[0].keys() == second[0].keys()
    scores = {}
    for name in first[0]:
        a, b = (np.array([run[name] for run in runs], dtype=float) for runs in (first, second))
        assert np.isfinite([a, b]).all(), name
        centre = np.mean([a, b])
        scores[f"mean of {name}"] = z_score(a - b)
        scores[f"variance of {name}"] = z_score((a - centre) ** 2 - (b - centre) ** 2)
    return scores


def disagreements(first, second):
    """The statistics that differ beyond chance, with their z."""
    scores = z_scores(first, second)
    limit = math.sqrt(2 * math.log(2 * len(scores) / FALSE_ALARM))
    # |z| is at most √runs, so a small sample would agree with anything.
    assert len(first) >= 2 * limit**2, "too few runs to notice a difference"
    return {name: round(z, 1) for name, z in scores.items() if abs(z) > limit}


def history(model):
    """The collected `prey` and `predators`, shape (steps + 1, 2)."""
    return np.column_stack([model.datacollector.model_vars[name] for name in SPECIES])


def run_twin(twin, steps):
    for _ in range(steps):
        twin.step()


def per_cell(grid, value):
    """`value(cell)` over a twin's grid, as an array indexed [x, y]."""
    field = np.zeros(grid.dimensions)
    for cell in grid.all_cells:
        field[cell.coordinate] = value(cell)
    return field


def head_counts(twin, species):
    field = np.zeros(twin.grid.dimensions)
    for animal in twin.agents_by_type.get(species, ()):
        field[animal.cell.coordinate] += 1
    return field


def grid_statistics(prey, predators):
    """Totals, crowding, neighbour products and the longest waves of two periodic fields."""
    fields = {"prey": np.asarray(prey, float), "predators": np.asarray(predators, float)}
    found = {"shared sites": np.sum(fields["prey"] * fields["predators"])}
    found["fullest site"] = np.max(fields["prey"] + fields["predators"])
    for name, field in fields.items():
        found[name] = field.sum()
        found[f"sites with {name}"] = np.count_nonzero(field)
        found[f"{name} squared"] = np.sum(field**2)
        for axis, label in enumerate("xy"):
            profile = field.sum(axis=1 - axis)
            angle = 2 * np.pi * np.arange(len(profile)) / len(profile)
            found[f"{name} beside {name} along {label}"] = np.sum(field * np.roll(field, 1, axis))
            found[f"{name} cosine along {label}"] = profile @ np.cos(angle)
            found[f"{name} sine along {label}"] = profile @ np.sin(angle)
    found["prey beside predators"] = sum(
        np.sum(fields["prey"] * np.roll(fields["predators"], shift, axis))
        for axis in (0, 1)
        for shift in (-1, 1)
    )
    return found
