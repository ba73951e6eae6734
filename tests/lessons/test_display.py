import base64
import io
import re

import numpy as np
from PIL import Image

import mesa_predprey as mp
from mesa_predprey.toolkit import parameter
from tests.small import assert_same, every_model, small


def pictures(model):
    found = re.findall(r'base64,([^"]+)', model._repr_html_())
    return [np.array(Image.open(io.BytesIO(base64.b64decode(data)))) for data in found]


@every_model
def test_a_model_shows_each_species_and_parameter_and_is_not_disturbed(name):
    shown, unseen = small(name), small(name)
    assert [np.ptp(picture) > 0 for picture in pictures(shown)] == [True] * len(
        shown.species_fields
    )
    assert all(f">{parameter}=" in shown._repr_html_() for parameter in shown.parameters)
    shown.run(3)
    unseen.run(3)
    assert_same(shown, unseen)


def test_the_picture_has_x_to_the_right_and_y_upward():
    model = mp.LifeCycleModel(width=4, height=2, initial_predator_density=0)
    model.set_field("prey", [[0, 0], [0, 0], [0, 0], [0, 1]])
    rows, columns = np.nonzero(pictures(model)[0])
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == (0, 127, 384, 511)


def test_a_users_text_stays_text():
    class Labelled(mp.NoisyMapModel):
        label: str = parameter(default="", meaning='"><script>')

    model = Labelled(width=4, height=4, label="<script>alert(1)</script>")
    model.stop_reason = "<script>"
    assert "<script" not in model._repr_html_()
    assert "label=&lt;script&gt;alert(1)" in model._repr_html_()


def test_repr_gives_what_differs_from_the_defaults():
    model = mp.DisorderedLatticeModel(width=3, height=2, predation=np.full((3, 2), 0.5), rng=7)
    model.run(2)
    expected = "<DisorderedLatticeModel(width=3, height=2, predation=<map>, rng=7) at step 2>"
    assert repr(model) == expected
