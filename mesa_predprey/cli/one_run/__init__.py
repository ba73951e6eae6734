"""The work behind `predprey run`: check the request, step the model, and save what it gave."""
