"""Checks on the names that a reaction file declares."""

import re
from collections.abc import Iterable

from mesa_predprey.core.declarations.parameters import Parameter
from mesa_predprey.errors import InputError, brief, warn
from mesa_predprey.reactions.language.formulas import names_in
from mesa_predprey.reactions.language.network import Network, Species
from mesa_predprey.reactions.language.parser import MOST_CHARACTERS
from mesa_predprey.reactions.language.reserved import CAUSES, FOR_SPECIES
from mesa_predprey.reactions.language.tokens import tokens

LONGEST_NAME = 40


class BadName(InputError):
    """A name that cannot be declared."""

    def __init__(self, message: str, name: str = "") -> None:
        super().__init__(message)
        self.name = name

    def located(self, origin: object, text: str, reactions: Iterable[str]) -> InputError:
        """With the line that declares the name, and the first reaction that has it."""
        key = rf"(^|[{{,.])[ \t]{{0,40}}[\"']?{re.escape(self.name)}[\"']?[ \t]*[=.\]]"
        lines = [n for n, line in enumerate(text.split("\n"), 1) if re.search(key, line)]
        in_file = f", line {lines[0]}" if len(lines) == 1 else ""
        uses = (
            f" It first stands in reaction {number}, at character {token.place + 1}: {brief(line)}."
            for number, line in enumerate(reactions, 1)
            for token in tokens(line[:MOST_CHARACTERS], line.find(":") + 1)
            if token.text == self.name
        )
        return InputError(f"{origin}{in_file}: {self}{next(uses, '')}")


def check_names(species: list[Species], parameters: list[Parameter]) -> None:
    """Raise BadName for one that is no word, is reserved or is declared twice."""
    taken = dict(CAUSES)

    def claim(kind: str, name: str, clash: str, more: Iterable[str] = ()) -> None:
        if name in taken or name in more:
            cause = taken.get(name, "cells, patches and stored fields need that name")
            raise BadName(f"{kind} cannot be called {name!r}: {cause}. Choose another name.", name)
        taken[name] = clash

    for name in [each.name for each in species] + [each.name for each in parameters]:
        is_one_word = [token.text for token in tokens(name[:LONGEST_NAME], 0)] == [name, ""]
        if not (is_one_word and name.isidentifier()) or name[0] == "_":
            raise BadName(
                f"{brief(name)} cannot be a name. Begin it with a letter, and go on with letters, "
                f"digits and _, up to {LONGEST_NAME} in all.",
                name[:LONGEST_NAME] or "''",
            )
    for each in species:
        claim("a species", each.name, "that is a species", FOR_SPECIES)
        kind = f"a parameter of {each.name}"
        claim(kind, each.initial_name, f"that is the initial of {each.name} in [species]")
        claim(kind, each.diffusion_name, f"that is the diffusion of {each.name} in [species]")
    for declared in parameters:
        claim("a parameter", declared.name, "it is declared twice")


def warn_of_unused(network: Network, origin: object) -> None:
    read = set().union(*(names_in(reaction.rate) for reaction in network.reactions))
    if idle := sorted({declared.name for declared in network.parameters} - read):
        warn(f"{origin}: no rate reads {', '.join(idle)}, so setting it changes nothing.")
    named = read.union(*({*each.reactants, *each.products} for each in network.reactions))
    if network.reactions and (idle := sorted(set(network.species_names) - named)):
        warn(f"{origin}: no reaction names {', '.join(idle)}, so it can only diffuse.")
