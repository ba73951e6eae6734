from pathlib import Path

from mesa_predprey.experiments.lookup import find_model
from mesa_predprey.experiments.sweeps.fingerprints import model_fingerprint

SOURCE = (Path(__file__).parents[3] / "examples" / "cyclic.py").read_text("utf-8")


def test_an_edited_kernel_is_noticed_and_an_edited_comment_is_not(tmp_path):
    def fingerprint(source):
        (tmp_path / "mine.py").write_text(source, "utf-8")
        return model_fingerprint(find_model(str(tmp_path / "mine.py")))

    original = fingerprint(SOURCE)
    assert fingerprint("# mine\n" + SOURCE) == original
    assert fingerprint(SOURCE.replace("(other + 1) % 3", "(other + 2) % 3")) != original
