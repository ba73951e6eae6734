"""The names that a file of version 1 cannot give to its species and parameters.

No list here may grow: a stored file may have any other name, and must go on opening. So whatever
is added to a reaction model, its cells or its agents needs a private name, or a new version.
"""

from mesa_predprey.reactions.language.formulas import FUNCTIONS, PI, TIME


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# The parameters that every reaction model has.
SETTINGS = _words("""
    level system_size memory_limit_gb width height dx boundary initial jitter patch_radius step_time
    scheme dt threads max_population
""")
KEYWORDS = _words("""
    False None True and as assert async await break class cls continue def del elif else except
    finally for from global if import in is kwargs lambda nonlocal not or pass raise return self try
    while with yield
""")
# Columns of results, ours and those of `mesa.batch_run`, and the keys of the explorer's links.
IN_RESULTS = _words("""
    AgentID RunId Step compare iteration label model point preset replicate run runs seed step
    stop_reason
""")
# On any version of Mesa.
OF_MODELS = _words("""
    add_reporter advance agent_id_counter agent_reporters agent_types agents agents_by_type
    agenttype_reporters apply_update batch check_parameters checkpoint_parts clear_all_subscriptions
    compiled data_registry datacollector declaration declarations default_steps densities
    deregister_agent description field_names fields from_preset get_state grid head_counts
    limit_reached measure memory_needed model_reporters name network notify observables observe
    parameters periodic plotted_measures positions presets random read_animals read_field
    register_agent remove_all_agents reset_randomizer reset_rng rng run_for run_model run_until
    running save scenario schedule_event schedule_recurring set_field set_fields set_state setup
    shape species_fields steps subscribers suppress theory time title unobserve update updates
    validate write_animals write_field
""")
# A species is also an attribute of cells and patches, and an argument of `numpy.savez`.
FOR_SPECIES = _words("""
    add_agent allow_pickle capacity cell connect connections coordinate create_agents disconnect
    empty file from_dataframe get_neighborhood is_empty is_full neighborhood pos position properties
    remove remove_agent species unique_id
""")

CAUSES = {
    **dict.fromkeys(OF_MODELS, "the model needs that name for itself"),
    **dict.fromkeys(IN_RESULTS, "tables of results and links need that name"),
    **dict.fromkeys(KEYWORDS, "Python needs that word for itself"),
    **dict.fromkeys(FUNCTIONS, "that is a function"),
    **dict.fromkeys(SETTINGS, "every model has that parameter ([defaults] sets it)"),
    "lambda": "Python needs that word for itself (it takes λ)",
    TIME: "that is the time",
    PI: "that is the number π",
}
