from mesa_predprey.drawing.palette import PREDATORS, PREY, line_colours, role


def test_no_two_species_share_a_line_colour():
    colours = line_colours(["prey_1", "prey_2", "predators"])
    assert len(set(colours.values())) == 3
    assert colours["predators"] == PREDATORS
    assert line_colours(["sheep", "wolves"]) == {"sheep": PREY, "wolves": PREDATORS}


def test_a_users_first_two_species_look_like_prey_and_predators_unless_those_are_there():
    roles = [role(name, ("sheep", "wolves")) for name in ("sheep", "wolves", "grass")]
    assert roles == ["prey", "predators", "grass"]
    assert role("hares", ("hares", "prey")) == "hares"
