"""A visitor with no browser."""

import json
from pathlib import Path

from mesa_predprey.explorer.setups.gallery import Gallery
from mesa_predprey.explorer.visit import Visit

OWN_MODELS = Path(__file__).with_name("own_models.py")
SMALL = {
    "finite-range": "initial_prey=2000&initial_predators=2000&predation=0.0025&conversion=0.00125",
    "disordered-lattice": "preset=chase&width=48&height=32",
    "life-cycle": "width=48&height=32",
    "reaction-diffusion": "width=48&height=32",
    "noisy-map": "width=48&height=32",
    "template-wolf-sheep": "width=20&height=16&initial_sheep=120&initial_wolves=20",
    "template-quasi-cycles": "system_size=300",
}
# A rate of each model, and a value that it does not start with.
RATES = {
    "finite-range": ("prey_birth", 0.4),
    "disordered-lattice": ("predator_death", 0.4),
    "life-cycle": ("prey_maturity", 6),
    "reaction-diffusion": ("beta", 9),
    "noisy-map": ("noise", 0.001),
}


def small_link(name):
    return f"?model={name}&{SMALL[name]}"


def replayed(visitor):
    """The model that the visitor's Python lines make."""
    namespace = {}
    exec(visitor.do("script")["script"], namespace)
    return namespace["model"]


class Visitor:
    def __init__(self, link="", first=None):
        self.visit = Visit(Gallery(first))
        self.arrival = self.do("arrive", link=link)

    def do(self, action="look", *, steps=0, pieces=(), **arguments):
        return self.send({"do": action, **arguments}, steps, pieces)

    def send(self, command, steps=0, pieces=()):
        reply, self.buffers = self.visit.answer({"commands": [command], "steps": steps}, pieces)
        self.reply = json.loads(json.dumps(reply, allow_nan=False))
        return self.reply

    def succeed(self, action="look", **arguments):
        assert "error" not in self.do(action, **arguments), self.reply["error"]
        return self.reply["frame"]

    def play(self, steps):
        for _ in range(steps):
            self.visit.stage.advance(1)
        return self.succeed()

    def paint(self, field, path=((0.25, 0.75),), *, erase=False, radius=0.1, side=0):
        path = [list(point) for point in path]
        return self.succeed("paint", side=side, field=field, path=path, radius=radius, erase=erase)

    def open_file(self, path, **use):
        self.do("receive", start=0, pieces=[path.read_bytes()])
        return self.do("take", name=path.name, size=path.stat().st_size, **use)

    def download(self, kind, folder):
        (file,) = self.do("download", kind=kind)["files"]
        (path := folder / file["name"]).write_bytes(self.buffers[file["buffer"]])
        return path

    @property
    def model(self):
        return self.visit.stage.run.model

    @property
    def status(self):
        return self.reply["frame"]["sides"][self.reply["frame"]["side"]]
