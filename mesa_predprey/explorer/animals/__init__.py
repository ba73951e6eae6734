"""Single animals: reading them from the arrays, drawing them, and inspecting one."""
