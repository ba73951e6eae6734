"""Install the package into a clean environment, take away write access, and use it from elsewhere.

python scripts/check_installed.py         from a wheel built from this checkout
python scripts/check_installed.py git     from this checkout's last commit, by its git URL
"""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

EXPERIMENT = """model = "life-cycle"
steps = 5
replicates = 2
[parameters]
width = [16, 24]
"""

# The administrator writes anywhere, unless that right is dropped.
UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


def install(source: str, scratch: Path) -> Path:
    venv = scratch / "venv"
    subprocess.run([sys.executable, "-m", "venv", venv], check=True)
    pip = [str(venv / "bin" / "pip"), "--quiet"]
    if source == "git":
        target = f"git+{ROOT.as_uri()}"
    else:
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", scratch, ROOT], check=True)
        target = str(next(scratch.glob("*.whl")))
    subprocess.run([*pip, "install", "--no-compile", target], check=True)
    return venv


def check_explorer(predprey: list[str], folder: Path, environment: dict[str, str]) -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [*predprey, "explore", "--port", str(port), "--no-open"]
    environment = environment | {"SOLARA_ASSETS_CDN": "http://127.0.0.1:0/"}  # as with no internet
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with subprocess.Popen(command, cwd=folder, env=environment) as server:
        try:
            for _ in range(240):
                try:
                    page = direct.open(f"http://127.0.0.1:{port}/", timeout=60).read()
                    break
                except OSError:
                    if server.poll() is not None:
                        sys.exit("The explorer ended at its start.")
                    time.sleep(0.5)
            else:
                sys.exit("The explorer never answered.")
            if b"solara" not in page or b"pp-notice" not in page:
                sys.exit("The explorer served another page.")
        finally:
            server.terminate()


def check(venv: Path, folder: Path) -> None:
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "NUMBA"))}
    environment |= {"HOME": str(folder), "XDG_CACHE_HOME": str(folder / "cache")}
    environment["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
    predprey = [*UNPRIVILEGED, str(venv / "bin" / "predprey")]
    if subprocess.run([*UNPRIVILEGED, "test", "-w", venv / "bin"], check=False).returncode == 0:
        sys.exit("The installation is still writable.")

    (folder / "study.toml").write_text(EXPERIMENT)
    for line in (
        "describe noisy-map",
        "run life-cycle --steps 20 --out run",
        "new pasture",
        "run pasture.py --steps 5 --out pasture",
        "new chain --from food-chain",
        "run chain.toml --steps 2 --out chain",
        "sweep study.toml --out study --quiet",
        "fit --example",
        "reproduce life-cycle --out report --quiet",
    ):
        subprocess.run([*predprey, *line.split()], cwd=folder, env=environment, check=True)
    claims = json.loads((folder / "report" / "claims.json").read_text())
    if not any(claim["verdict"] == "reproduced" for claim in claims):
        sys.exit("No claim was reproduced.")
    check_explorer(predprey, folder, environment)


def main(source: str = "wheel") -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        venv = install(source, scratch)
        (scratch / "work").mkdir()
        subprocess.run(["chmod", "-R", "a-w", venv], check=True)
        try:
            check(venv, scratch / "work")
        finally:
            subprocess.run(["chmod", "-R", "u+w", venv], check=True)
    print(f"The installation from {source} works on Python {sys.version.split()[0]}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
