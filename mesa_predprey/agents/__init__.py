"""Rules written as Mesa agents, and run as compiled code. docs/agents.md is the reference.

declarations, animal, cells   what a user's classes are made of
runtime/                      storage, spaces, chance and turns; runs compiled and as Python
compiler/                     from the bytecode of rules and runtime to machine code
population, state             the agents as Mesa's views and as checkpoints see them
models/                       the base classes of models
"""
