"""What a model has collected. A DataFrame would take longer to make than a small run does."""

from collections.abc import Mapping, Sequence
from typing import Any

from mesa_predprey.core.bases.model import PredPreyModel
from mesa_predprey.core.mesa_views.collector import RUN_COLUMNS, Collector
from mesa_predprey.errors import InputError


def series_of(model: PredPreyModel) -> tuple[Sequence[int], Mapping[str, Sequence[Any]]]:
    """The steps and the columns of `model.datacollector.get_model_vars_dataframe()`."""
    collector = model.datacollector
    if type(collector) is Collector:
        columns = {name: v for name, v in collector.model_vars.items() if name not in RUN_COLUMNS}
        if all(len(column) == len(collector.times) for column in columns.values()):
            return collector.times, columns
    table = collector.get_model_vars_dataframe()
    if table.index.name != "step":
        raise InputError("A sweep needs the model's own datacollector. Use add_reporter instead.")
    return table.index.tolist(), {name: table[name].to_numpy() for name in table}
