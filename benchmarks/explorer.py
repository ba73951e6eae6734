"""The explorer in a real browser: python benchmarks/explorer.py

Headless Chromium draws without a graphics card, on the same cores as the server.
"""

import contextlib
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import psutil
from playwright.sync_api import Browser, Page

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.explorer import browsing
from tests.explorer.browsing import button, step_of, wait_for_replies, wait_for_step

GRIDS = ("disordered-lattice&preset=even", "life-cycle", "reaction-diffusion", "noisy-map")
GOALS = {256: 20, 512: 10}  # frames a second
SECONDS = 2.5

# A frame counts once the screen is refreshed with a new picture in the canvas.
COUNT_FRAMES = """
    window.painted = 0;
    let fresh = false;
    const draw = CanvasRenderingContext2D.prototype.fillRect;
    CanvasRenderingContext2D.prototype.fillRect = function (...given) {
        fresh = true;
        return draw.apply(this, given);
    };
    (function count() {
        window.painted += fresh;
        fresh = false;
        requestAnimationFrame(count);
    })();
"""

# From the click to the refresh that shows the last step.
TIME_A_PAUSE = """async () => {
    const step = () => document.querySelector(".pp-step").textContent;
    const start = performance.now();
    document.querySelector(".pp-play").click();
    let shown, changed;
    do {
        await new Promise(requestAnimationFrame);
        if (step() !== shown) [shown, changed] = [step(), performance.now()];
    } while (!document.querySelector("[data-settled]"));
    document.querySelector(".pp-play").click();
    return changed - start;
}"""


@contextlib.contextmanager
def visitor(browser: Browser) -> Iterator[Page]:
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.add_init_script(COUNT_FRAMES)
        yield context.new_page()


def play(page: Page, url: str, model: str) -> None:
    page.goto(f"{url}/?model={model}")
    wait_for_step(page, 10)


def frame_rates(*pages: Page) -> list[float]:
    def counts() -> list[list[float]]:
        return [page.evaluate("[painted, performance.now() / 1000]") for page in pages]

    before = counts()
    time.sleep(SECONDS)
    return [(n - m) / (t - s) for (m, s), (n, t) in zip(before, counts(), strict=True)]


def frames_and_pauses(page: Page, url: str) -> None:
    print(f"{'model, with all plots on':<40}{'frames/s':>9}{'goal':>6}", end="")
    print(f"{'worst of 4 pauses':>19}{'enlarged 3 times':>18}{'32 sites across':>17}")
    sized = {
        f"{name.partition('&')[0]} {side}²": (f"{name}&width={side}&height={side}", side)
        for side in GOALS
        for name in GRIDS
    }
    for label, (model, side) in {"finite-range": ("finite-range", 256), **sized}.items():
        play(page, url, model)
        (rate,), pauses = frame_rates(page), []
        for _ in range(4):
            pauses.append(page.evaluate(TIME_A_PAUSE))
            time.sleep(0.2)
        print(f"{label:<40}{rate:>9.1f}{GOALS[side]:>6}{max(pauses):>16.0f} ms", end="")
        for zoom in (3, side / 32 if "width" in model else 64):  # the ring's animals show at 64
            play(page, url, f"{model}&view.zoom={zoom}")
            print(f"{frame_rates(page)[0]:>17.1f}", end="", flush=True)
        print()


def long_visit(page: Page, url: str, server: psutil.Process) -> None:
    devtools = page.context.new_cdp_session(page)

    def report(moment: str) -> None:
        (rate,) = frame_rates(page)
        devtools.send("HeapProfiler.collectGarbage")
        heap = devtools.send("Runtime.getHeapUsage")["usedSize"] / 1e6
        memory = server.memory_info().rss / 1e6
        print(f"{moment:<40}{rate:>9.1f}{memory:>12.0f} MB{heap:>9.0f} MB", flush=True)

    def hurry_to(step: int) -> None:
        speed = page.get_by_label("Speed")
        usual = speed.input_value()
        speed.press("End")
        wait_for_step(page, step)
        speed.fill(usual)

    print(f"\n{'reaction-diffusion 256²':<40}{'frames/s':>9}{'server':>15}{'page':>12}")
    play(page, url, "reaction-diffusion")
    hurry_to(600)  # the plots are full from here on
    report("at step 600")
    hurry_to(10_000)
    report("at step 10,000")
    for _ in range(50):
        page.keyboard.press("r")
        wait_for_replies(page)
    hurry_to(600)
    report("at step 600, after 50 resets")


def ten_visitors(browser: Browser, url: str, server: psutil.Process) -> None:
    with contextlib.ExitStack() as stack:
        pages = [stack.enter_context(visitor(browser)) for _ in range(10)]
        for seed, page in enumerate(pages):
            play(page, url, f"life-cycle&seed={seed}")
            browsing.pause(page)
        held = step_of(pages[0])
        for page in pages[1:]:
            button(page, "Play").dispatch_event("click")
        wait_for_step(pages[1], step_of(pages[1]) + 5)
        seeds = {page.get_by_label("Seed", exact=True).input_value() for page in pages}
        apart = len(seeds) == 10 and step_of(pages[0]) == held
        button(pages[0], "Play").dispatch_event("click")
        rates = frame_rates(*pages)
        print(f"\nten visitors, life-cycle 200²: each has a model of their own: {apart}")
        print(f"frames/s: median {statistics.median(rates):.1f}, least {min(rates):.1f}")
        print(f"server: {server.memory_info().rss / 1e6:.0f} MB, {server.cpu_percent(1):.0f}% CPU")
    time.sleep(3)
    print(f"3 s after their tabs closed in mid-play: {server.cpu_percent(2):.0f}% CPU")


def main() -> None:
    with browsing.server(*browsing.EXPLORE) as (url, process), browsing.chromium() as browser:
        print(f"{psutil.cpu_count()} cores, load {psutil.getloadavg()[0]:.1f}, ", end="")
        print(f"Chromium {browser.version}\n")
        server = psutil.Process(process.pid)
        with visitor(browser) as page:
            frames_and_pauses(page, url)
            long_visit(page, url, server)
        ten_visitors(browser, url, server)


if __name__ == "__main__":
    main()
