"""The base of the model classes that reaction files declare."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from mesa_predprey.core.bases.grids import MAX_DENSITY, DensityModel, GridModel, Site
from mesa_predprey.core.checkpoints.checkpoint import Part
from mesa_predprey.core.declarations.arrays import check_shape, checked_array
from mesa_predprey.core.declarations.parameters import grid_side, parameter
from mesa_predprey.core.mesa_views.patches import Patches
from mesa_predprey.core.mesa_views.snapshot import AnimalTable
from mesa_predprey.errors import InputError, brief, warn
from mesa_predprey.reactions.agents import Individuals
from mesa_predprey.reactions.carried import CarriedDeclaration
from mesa_predprey.reactions.language.formulas import TIME
from mesa_predprey.reactions.language.network import Network
from mesa_predprey.reactions.levels.fields import FieldLevel
from mesa_predprey.reactions.levels.individuals import IndividualLevel
from mesa_predprey.reactions.levels.starts import STARTS, starting_densities

if TYPE_CHECKING:
    from mesa_predprey.reactions.theory.mean_field import Theory

# Parameters that count with one value of another only.
_USED_WITH = {
    **dict.fromkeys(("scheme", "dt", "threads"), ("level", "field")),
    "jitter": ("initial", "jittered"),
    "patch_radius": ("initial", "patch"),
}


def _side(meaning: str) -> Any:
    """Its slider goes down to one site, for a line or a well-mixed run."""
    return dataclasses.replace(grid_side(default=64, meaning=meaning), slider=(1, 1024))


class ReactionModel(DensityModel):
    """Species that react and diffuse, as fields or as individuals. Both are shown as densities."""

    network: ClassVar[Network]

    level: str = parameter(
        default="field",
        meaning="The reaction-diffusion equations, or the exact process of individuals",
        choices=("field", "individuals"),
    )
    system_size: float = parameter(
        default=100.0,
        meaning="Individuals on a site at density 1",
        minimum=1e-6,
        maximum=1e12,
        slider=(1, 100_000),
        log=True,
    )
    width: int = _side("Sites along x")
    height: int = _side("Sites along y; 1 makes a line")
    dx: float = parameter(
        default=1.0, meaning="Side of a site", minimum=1e-6, maximum=1e6, slider=(0.25, 2)
    )
    boundary: str = parameter(
        default="periodic",
        meaning="What the edges do",
        choices=("periodic", "no-flux", "absorbing"),
    )
    initial: str = parameter(
        default="uniform",
        meaning="The start: the initial densities everywhere, jittered, in a central patch only, "
        "or as crossed gradients",
        choices=STARTS,
    )
    jitter: float = parameter(
        default=0.1,
        meaning="Share by which a jittered start departs from the initial densities, at most",
        minimum=0,
        maximum=1,
    )
    patch_radius: float = parameter(
        default=0.1,
        meaning="Radius of the central patch, as a share of the shorter side",
        minimum=0,
        maximum=1,
    )
    step_time: float = parameter(
        default=1.0,
        meaning="Time in one model step",
        minimum=1e-9,
        maximum=1e9,
        slider=(0.01, 10),
        log=True,
    )
    scheme: str = parameter(
        default="rk4",
        meaning="For fields: fourth-order Runge-Kutta, or forward Euler",
        choices=("rk4", "euler"),
        live=True,
    )
    dt: float = parameter(
        default=0.0,
        meaning="For fields: the longest time step, or 0 to have it chosen as the run goes",
        minimum=0,
        slider=(0.001, 0.5),
        log=True,
        live=True,
    )
    threads: int = parameter(
        default=1,
        meaning="For fields: threads to share a step, which pays from 512² and changes no result",
        minimum=1,
        maximum=256,
        live=True,
    )
    max_population: int = parameter(
        default=100_000_000,
        meaning="For individuals: the run stops before all together would number more than this",
        minimum=1,
        maximum=1_000_000_000,  # the kernel counts in 32 bits
        live=True,
    )

    def theory(self) -> "Theory":
        """What the mean-field equations predict for the parameters as they are now."""
        from mesa_predprey.reactions.theory.mean_field import Theory  # SymPy is slow to import

        return Theory(self.network, self.parameters, self.steps * self.step_time)

    @classmethod
    def description(cls) -> str:
        from mesa_predprey.reactions.theory.mean_field import Theory
        from mesa_predprey.reactions.theory.report import description

        defaults = {name: declared.default for name, declared in cls.declarations.items()}
        return description(Theory(cls.network, defaults))

    @property
    def periodic(self) -> bool:
        return self.boundary == "periodic"

    def check_parameters(self) -> None:
        for name, value in self.parameters.items():
            if isinstance(value, np.ndarray):
                check_shape(name, value, self.shape)
        self._new_level().check_parameters()

    def memory_needed(self) -> float:
        return self._new_level().memory_needed()

    def setup(self) -> None:
        self._level = self._new_level()
        self.densities = self._level.realised(starting_densities(self))
        self._warn_of_idle(self.parameters)

    def advance(self) -> None:
        self._level.advance((self.steps - 1) * self.step_time, self.steps * self.step_time)

    def measure(self) -> dict[str, Any]:
        self._mesa_views.flush()
        means = self.densities.sum(axis=(1, 2)) / (self.width * self.height)
        row = dict(zip(self.species_fields, means.tolist(), strict=True))
        return row | {TIME: self.steps * self.step_time}

    def apply_update(self, changes: Mapping[str, Any]) -> None:
        self._level.forget_derived()
        self._warn_of_idle(changes)

    def write_field(self, name: str, values: NDArray[np.float64]) -> None:
        values = checked_array(name, values, maximum=MAX_DENSITY)
        self._level.check_total(self.densities.sum() - self._density(name).sum() + values.sum())
        self._density(name)[:] = self._level.realised(values)

    def get_state(self) -> dict[str, Any]:
        return self._level.get_state()

    def set_state(self, state: Mapping[str, Any]) -> None:
        lowest = 0 if self._has_individuals else -MAX_DENSITY
        checked_array("densities", self.densities, minimum=lowest, maximum=1e15)
        self._level.set_state(state)

    def checkpoint_parts(self) -> Sequence[Part]:
        return (*super().checkpoint_parts(), CarriedDeclaration(self.network))

    @property
    def _has_individuals(self) -> bool:
        return self.level == "individuals"

    def _new_level(self) -> Any:
        return (IndividualLevel if self._has_individuals else FieldLevel)(self)

    def _warn_of_idle(self, values: Mapping[str, Any]) -> None:
        for name, (setting, needed) in _USED_WITH.items():
            is_set = name in values and values[name] != self.declarations[name].default
            if is_set and (present := getattr(self, setting)) != needed:
                warn(
                    f"{name} has no effect, since {setting} is {present!r}. "
                    f"Leave it out, or set {setting} to {needed!r}."
                )

    # What Mesa's views ask.

    @property
    def _population_class(self) -> Any:  # type: ignore[override]
        return Individuals if self._has_individuals else Patches

    # With individuals, a site goes by way of its whole field, which takes in edits to agents.

    def _read_site(self, name: str, site: Site) -> Any:
        return (GridModel if self._has_individuals else DensityModel)._read_site(self, name, site)

    def _write_site(self, name: str, site: Site, value: Any) -> None:
        (GridModel if self._has_individuals else DensityModel)._write_site(self, name, site, value)

    def _checked_place(self, place: Any) -> Site:
        site = checked_array("A place", place, minimum=-np.inf, whole=True)
        if site.shape != (2,) or not (self.periodic or (site == site % self.shape).all()):
            raise InputError(f"A place is a cell or a pair (x, y) on the grid, not {brief(place)}.")
        return int(site[0]) % self.width, int(site[1]) % self.height

    def head_counts(self) -> tuple[int, ...]:
        """The number of individuals of each species."""
        return tuple(round(total * self.system_size) for total in self.densities.sum(axis=(1, 2)))

    def read_animals(self) -> dict[str, AnimalTable]:
        places = np.indices(self.shape).reshape(2, -1).T
        counts = np.rint(self.densities * self.system_size).astype(np.int64)
        return {
            name: AnimalTable(np.repeat(places, heads.ravel(), axis=0))
            for name, heads in zip(self.species_fields, counts, strict=True)
        }

    def write_animals(self, tables: Mapping[str, AnimalTable]) -> None:
        for name, table in tables.items():
            counts = np.zeros(self.shape)
            np.add.at(counts, tuple(table.positions.T), 1)
            self._density(name)[:] = counts / self.system_size
