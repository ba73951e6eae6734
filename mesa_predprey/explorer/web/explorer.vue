<template>
  <div class="pp pp-explorer" :class="[shape, { dark: $vuetify.theme.dark, whole: whole_page, compact, projector: live && view.projector }]"
    :data-settled="settled" tabindex="-1" @keydown="shortcut" @pointerdown="byPointer = true" @click="releaseFocus" @change="releaseFocus"
    @focusin="claimKeys" @beforeinput.capture.stop @dragover.prevent @drop.prevent="chooseFile($event.dataTransfer.files[0])">
    <header class="pp-top">
      <button class="pp-home" :aria-label="model ? 'Gallery' : 'mesa-predprey'" @click="open('')"><i class="mdi mdi-apps" aria-hidden="true"></i><span>{{ model ? "Gallery" : "mesa-predprey" }}</span></button>
      <template v-if="model">
        <h1>{{ model.title }}</h1>
        <span v-if="model.caveat" class="pp-caveat">{{ model.caveat }}</span>
        <span class="pp-source">{{ model.source }}</span>
      </template>
      <span class="pp-spacer"></span>
      <button v-if="live" aria-label="Compare" :aria-pressed="String(comparing)" title="Two runs side by side" @click="dialog = 'compare'"><i class="mdi mdi-compare" aria-hidden="true"></i><span>Compare</span></button>
      <button aria-label="Open" title="Open a checkpoint, a landscape or a reaction file" @click="$refs.file.click()"><i class="mdi mdi-folder-open" aria-hidden="true"></i><span>Open</span></button>
      <input ref="file" type="file" hidden @change="chooseFile($event.target.files[0])">
      <template v-if="live">
        <button aria-label="Share" title="The link, files and Python" @click="send({ do: 'script' })"><i class="mdi mdi-share-variant" aria-hidden="true"></i><span>Share</span></button>
        <button class="pp-project" aria-label="Full screen" :aria-pressed="String(view.projector)" title="Full screen, for a projector (F)" @click="project(!view.projector)"><i class="mdi mdi-fullscreen" aria-hidden="true"></i></button>
      </template>
      <button aria-label="Light or dark" title="Light or dark" @click="setDark(!$vuetify.theme.dark, true)"><i class="mdi mdi-brightness-6" aria-hidden="true"></i></button>
    </header>

    <pp-gallery v-if="gallery && !model" :cards="gallery" @open="open"></pp-gallery>

    <main v-if="live" class="pp-work" :class="{ comparing }" :data-tab="tab">
      <section class="pp-stage" aria-label="The field">
        <div class="pp-bar pp-player">
          <button class="pp-play" title="Space" @click="play(!playing)"><i class="mdi" :class="playing ? 'mdi-pause' : 'mdi-play'" aria-hidden="true"></i>{{ playing ? "Pause" : "Play" }}</button>
          <button aria-label="Step" title="One step (S)" @click="step"><i class="mdi mdi-skip-next" aria-hidden="true"></i><span>Step</span></button>
          <button aria-label="Reset" title="Start again (R)" :class="{ urgent: frame.sides.some(s => s.pending.length) }" @click="send({ do: 'reset' })"><i class="mdi mdi-refresh" aria-hidden="true"></i><span>Reset</span></button>
          <label class="pp-speed" title="Steps a second">
            <input type="range" aria-label="Speed" :aria-valuetext="speedText" min="0" :max="speeds.length - 1" v-model.number="speed"><span>{{ speedText }}</span>
          </label>
          <form class="pp-goal" @submit.prevent="send({ do: 'run_to', step: goal })">
            <button :aria-pressed="String(Boolean(frame.goal))" title="As fast as it can">Run to</button><input v-model="goal" aria-label="Step to run to" inputmode="numeric" maxlength="9">
          </form>
        </div>
        <p v-if="watched && watched.mistake" class="pp-mistake" role="alert"><b>{{ watched.name }} has a mistake, so its last good model goes on.</b> {{ watched.mistake }}</p>
        <div class="pp-fields">
          <pp-field v-for="(scene, i) in scenes" :key="i" :scene="scene" :tool="tool" :radius="radius" :wheels="whole_page" :reading="reading && reading.side === i ? reading : null"
            @view="show" @point="place => point(i, place)" @inspect="place => inspect(i, place)" @stroke="(path, flip, begins) => stroke(i, path, flip, begins)"></pp-field>
        </div>
        <div class="pp-tools">
          <div class="pp-bar">
            <span v-if="model.brushes.length" class="pp-tabs" role="group" aria-label="Tool">
              <button aria-label="Inspect" title="Click an animal or a place, and drag to move" :aria-pressed="String(tool === 'inspect')" @click="tool = 'inspect'"><i class="mdi mdi-cursor-default" aria-hidden="true"></i><span>Inspect</span></button>
              <button aria-label="Paint" title="Add or erase" :aria-pressed="String(tool === 'paint')" @click="tool = 'paint'"><i class="mdi mdi-brush" aria-hidden="true"></i><span>Paint</span></button>
            </span>
            <select class="pp-show" aria-label="Show" title="What the colours show" :value="view.show" @change="show({ show: $event.target.value })">
              <option value="">all species</option>
              <option v-for="name in model.fields" :value="name">{{ words(name) }}</option>
              <optgroup v-if="model.traits.length" label="Colour by a trait">
                <option v-for="name in model.traits" :value="name">{{ words(name).replace(".", ": ") }}</option>
              </optgroup>
            </select>
            <button aria-label="Contrast" :aria-pressed="String(view.contrast)" title="Spread the colours over each frame's own range, to see faint patterns" @click="show({ contrast: !view.contrast })"><i class="mdi mdi-contrast-circle" aria-hidden="true"></i></button>
            <span class="pp-spacer"></span>
            <span class="pp-tabs" role="group" aria-label="Zoom">
              <button aria-label="Zoom out" title="Zoom out (−)" :disabled="view.zoom <= 1" @click="zoomBy(0.5)"><i class="mdi mdi-magnify-minus" aria-hidden="true"></i></button>
              <button aria-label="Zoom in" title="Zoom in (+), or turn the wheel" @click="zoomBy(2)"><i class="mdi mdi-magnify-plus" aria-hidden="true"></i></button>
            </span>
            <span class="pp-tabs">
              <button aria-label="Save the picture" title="Save the picture, with its legend" @click="savePicture"><i class="mdi mdi-camera" aria-hidden="true"></i></button>
              <button v-if="recorded === null" aria-label="Record a GIF" title="Record a GIF" @click="startRecording"><i class="mdi mdi-video" aria-hidden="true"></i></button>
              <button v-else class="urgent" aria-label="Stop and save the GIF" title="Stop and save the GIF" @click="stopRecording"><i class="mdi mdi-stop" aria-hidden="true"></i>{{ recorded }}</button>
            </span>
          </div>
          <div v-if="tool === 'paint'" class="pp-bar" role="group" aria-label="Brush">
            <select class="pp-show" aria-label="What to paint" :value="brush.name" @change="pickBrush($event.target.value)">
              <option v-for="b in model.brushes" :value="b.name">{{ words(b.name) }}</option>
            </select>
            <button :aria-pressed="String(erase)" title="Or hold Shift" @click="erase = !erase">Erase</button>
            <input type="range" class="pp-size" aria-label="Brush size" title="Brush size" min="0.01" max="0.2" step="0.01" v-model.number="radius">
            <span class="pp-spacer"></span>
            <button :disabled="!frame.undos" title="Back to the moment before the last stroke (Ctrl-Z)" @click="undo"><i class="mdi mdi-undo" aria-hidden="true"></i>Undo</button>
          </div>
        </div>
      </section>

      <nav class="pp-tabs pp-choice" aria-label="Beside the field">
        <button v-for="(title, name) in tabs" :key="name" :aria-pressed="String(tab === name)" @click="show({ tab: name })">{{ title }}</button>
      </nav>

      <aside v-show="!compact || tab === 'settings'" class="pp-settings" aria-label="Settings">
        <div v-if="comparing" class="pp-tabs pp-sides" role="group" aria-label="Side to set">
          <button v-for="(letter, i) in 'AB'" :aria-pressed="String(frame.side === i)" @click="send({ do: 'choose', side: i })">Set {{ letter }}</button>
        </div>
        <p v-if="comparing" class="pp-hint">A preset, a seed or Reset starts both sides again.</p>
        <template v-if="model.presets.length && !compact">
          <h2>Presets</h2>
          <div class="pp-presets">
            <button v-for="p in model.presets" :aria-pressed="String(p === preset)" :title="p.shows" @click="choosePreset(p)">{{ p.title }}</button>
          </div>
          <p v-if="preset && preset.shows" class="pp-hint">{{ preset.shows }}.</p>
        </template>
        <div class="pp-row pp-seed">
          <select v-if="model.presets.length && compact" aria-label="Preset" :value="preset ? preset.name : ''" @change="choosePreset(model.presets.find(p => p.name === $event.target.value))">
            <option value="" disabled>Presets</option>
            <option v-for="p in model.presets" :value="p.name">{{ p.title }}</option>
          </select>
          <span class="pp-name">seed</span>
          <input :value="seedDraft === null ? frame.seed : seedDraft" aria-label="Seed" maxlength="60" @input="seedDraft = $event.target.value" @change="reseed($event.target.value)">
          <button aria-label="New seed" title="Reset with a new seed" @click="reseed('')"><i class="mdi mdi-dice-5" aria-hidden="true"></i></button>
        </div>
        <div v-for="[name, file] in side.landscapes" class="pp-row pp-landscape">
          <span><b>{{ words(name) }}</b> from {{ file }}</span>
          <button :aria-label="'Start without ' + file" :title="'Start without ' + file" @click="send({ do: 'drop_landscape', name })"><i class="mdi mdi-close" aria-hidden="true"></i></button>
        </div>
        <template v-for="group in groups">
          <h2>{{ group.title }} <small>{{ group.hint }}</small></h2>
          <pp-control v-for="c in group.controls" :key="model.name + c.name" :control="c" :value="side.values[c.name]" :settled="settled"
            :flag="flag(c.name)" @set="value => send({ do: 'set', name: c.name, value })"></pp-control>
        </template>
      </aside>

      <section class="pp-beside" aria-label="Plots and rules">
        <article v-if="tab === 'about'" class="pp-sheet pp-about" tabindex="0" v-html="model.about"></article>
        <pp-inspector v-if="tab === 'inspect'" :seen="seen" :side="comparing ? 'AB'[frame.sides.findIndex(s => s.inspection === seen)] : ''" :model="model" :turn="turn" :follows="follows"
          @follow="on => follows = on" @turn="askForTurn" @trial="place => trial = place" @close="inspect(null, [])">
          <pp-chart v-for="(c, i) in seen ? seen.charts : []" :key="i" :chart="c"></pp-chart>
        </pp-inspector>
        <pp-rules v-show="tab === 'rules'" :key="visits" :model="model" :sources="sources" :check="check" :watched="watched" :draft="draft"
          @send="send" @open="open" @draft="text => draft = text">
          <template v-slot><pp-chart v-for="(c, i) in tab === 'rules' ? theory.slice(-1) : []" :key="i" :chart="c"></pp-chart></template>
        </pp-rules>
        <pp-repeats v-show="tab === 'runs'" :key="'runs' + visits" :model="model" :repeats="repeats" :changed="changed" :side="comparing ? 'AB'[frame.side] : ''" @send="send" @start="repeat">
          <template v-slot><pp-chart v-for="(c, i) in repeats.charts" :key="i" :chart="c"></pp-chart></template>
        </pp-repeats>
        <div v-if="['plots', 'about', 'settings'].includes(tab)" class="pp-charts">
          <pp-chart class="pp-wide" :chart="frame.populations">
            <button :aria-pressed="String(view.log)" title="Plot the populations on a logarithmic axis" @click="show({ log: !view.log })">log</button>
          </pp-chart>
          <template v-if="tab !== 'settings' && !view.projector">
            <pp-chart v-if="frame.histogram" key="histogram" :chart="frame.histogram"></pp-chart>
            <pp-chart v-if="frame.phase" key="phase" :chart="frame.phase"></pp-chart>
            <pp-chart v-for="(c, i) in theory" :key="i" :chart="c" :side="comparing ? 'AB'[frame.side] : ''"></pp-chart>
          </template>
        </div>
      </section>
    </main>

    <pp-modal v-if="live && dialog === 'share'" :title="comparing ? 'Share run ' + 'AB'[frame.side] : 'Share'" @close="dialog = ''">
      <pp-share :link="link" :script="script" :unlinked="frame.unlinked.map(words)" @download="kind => send({ do: 'download', kind })"></pp-share>
    </pp-modal>
    <pp-modal v-if="live && dialog === 'compare'" :title="comparing ? 'Drop one side?' : 'Compare two runs'" @close="dialog = ''">
      <p v-if="comparing">The other side's run and settings will be lost.</p>
      <p v-else>Side B begins as a copy of side A, with the same random numbers. They part only when you change one.</p>
      <div v-if="comparing" class="pp-bar">
        <button @click="compare({ on: false, keep: 0 })">Keep A, drop B</button>
        <button @click="compare({ on: false, keep: 1 })">Keep B, drop A</button>
        <button @click="dialog = ''">Keep both</button>
      </div>
      <div v-else class="pp-bar">
        <button class="pp-main" @click="compare({ on: true, branch: true })">Branch from here</button>
        <button @click="compare({ on: true })">Restart both</button>
      </div>
    </pp-modal>
    <pp-modal v-if="dialog === 'offer'" title="This link carries its own reactions" @close="dialog = ''">
      <p>They are a list of rates, not a program, and they have passed the checks of a reaction file. Running them makes the server compile them, which takes a few seconds.</p>
      <textarea readonly aria-label="The link's reactions" rows="14" wrap="off" :value="offer.text"></textarea>
      <div class="pp-bar"><button class="pp-main" @click="agree">Run these reactions</button><button @click="dialog = ''">No, thanks</button></div>
    </pp-modal>
    <pp-modal v-if="live && dialog === 'landscape'" :title="'Open ' + landscape.file.name + ' as a landscape'" @close="dialog = ''">
      <p>The run starts again on a grid of the file's size, with a value from the file on each site.</p>
      <label class="pp-row">It gives <select v-model="landscape.target"><option v-for="name in model.landscapes" :value="name">{{ words(name) }}</option></select></label>
      <label class="pp-row">Options <input v-model="landscape.options" maxlength="200" placeholder="none, or such as nodata=0, white=0.5"></label>
      <p v-if="error" class="pp-mistake" role="alert">{{ error }}</p>
      <div class="pp-bar"><button class="pp-main" @click="openFile(landscape.file, { target: landscape.target, options: landscape.options })">Start on it</button></div>
    </pp-modal>

    <div class="pp-toasts">
      <p v-if="waiting" class="pp-toast" role="status"><span class="pp-spinner"></span>{{ waiting }}</p>
      <p v-if="remark" class="pp-toast pp-remark" role="status">{{ remark }}<button aria-label="Dismiss" @click="remark = ''"><i class="mdi mdi-close" aria-hidden="true"></i></button></p>
      <p v-if="error && dialog !== 'landscape'" class="pp-toast error-text" role="alert">{{ error }}<button aria-label="Dismiss" @click="error = ''"><i class="mdi mdi-close" aria-hidden="true"></i></button></p>
    </div>
  </div>
</template>

<script>
// include files.js
// include requests.js
// include replies.js
// include address.js
// include tools.js
// include keys.js
const THEME_KEY = "predprey-theme";
const TABS = { plots: "Plots", inspect: "Inspector", rules: "Rules", runs: "Many runs", about: "About" };
const SHORT_TABS = { settings: "Settings", ...TABS, runs: "Runs" };

const notchFor = speed => SPEEDS.findIndex(notch => notch >= Math.min(speed, 1000));

module.exports = {
  data: () => ({
    gallery: null, model: null, frame: null, theory: [], shots: [], view: {}, visits: 0, shape: "wide",
    playing: false, speeds: SPEEDS, speed: 5, goal: "", seedDraft: null,
    tool: "inspect", brush: null, erase: false, radius: 0.05,
    reading: null, turn: null, trial: null, follows: true,
    sources: null, check: null, draft: null, watched: null, repeats: null, changed: [], recorded: null,
    dialog: "", script: "", offer: null, landscape: null,
    error: "", remark: "", waiting: "", settled: true,
  }),

  computed: {
    live() { return Boolean(this.model && this.frame); },
    compact() { return this.shape !== "wide"; },
    comparing() { return this.frame.sides.length > 1; },
    side() { return this.frame.sides[this.frame.side]; },
    stem() { return this.model.name || "reactions"; },
    seen() { return [this.side, ...this.frame.sides].map(s => s.inspection).find(Boolean); },
    preset() { return this.frame.side ? null : this.model.presets.find(p => p.name === this.frame.preset); },
    speedText() { return this.speed === SPEEDS.length - 1 ? "max" : `${SPEEDS[this.speed]}/s`; },
    link() { return this.frame.link && (this.whole_page ? location.origin + location.pathname : "") + this.frame.link; },
    tabs() { return this.compact ? SHORT_TABS : TABS; },
    tab() {
      if (this.view.projector) return "plots";
      return this.view.tab in this.tabs ? this.view.tab : Object.keys(this.tabs)[0];
    },
    scenes() {
      const { view, trial } = this;
      return this.frame.sides.map((s, i) => Object.freeze({ ...s, ...this.shots[i], view, trial, ...this.sideLabel(i) }));
    },
    groups() {
      const those = live => this.model.controls.filter(c => c.live === live);
      return [
        { title: "While it runs", hint: "act at once", controls: those(true) },
        { title: "At the start", hint: "need a reset", controls: those(false) },
      ].filter(group => group.controls.length);
    },
  },

  mounted() {
    Object.assign(this, { queue: [], asked: null, sent: [], owed: 0, turns: 0, single: 0, clock: 0, lastAsked: 0, film: null, byPointer: false });
    if (this.whole_page) {
      const stored = localStorage.getItem(THEME_KEY);
      this.setDark(stored ? stored === "dark" : matchMedia("(prefers-color-scheme: dark)").matches);
      window.addEventListener("popstate", this.followAddress);
      this.$el.focus();
    }
    this.$el.addEventListener("fullscreenchange", () => { if (!document.fullscreenElement && this.live) this.show({ projector: false }); });
    this.observer = new ResizeObserver(([{ contentRect: { width, height } }]) => {
      // A phone's keyboard makes the page flat, and must not turn it over.
      if (width === this.width && document.activeElement.matches("input, textarea")) return;
      this.width = width;
      this.shape = width >= 1150 && height >= 480 ? "wide" : width > 1.1 * height ? "flat" : "tall";
    });
    this.observer.observe(this.$el);
    this.send({ do: "arrive", link: this.whole_page ? location.search : "" });
    this.timer = requestAnimationFrame(this.tick);
  },

  beforeDestroy() {
    cancelAnimationFrame(this.timer);
    this.observer.disconnect();
    window.removeEventListener("popstate", this.followAddress);
  },

  methods: {
    ...requests,
    ...replies,
    ...address,
    ...files,
    ...tools,
    ...keys,

    play(on) {
      this.playing = on;
      if (!on) this.send(this.frame.goal ? { do: "run_to", step: null } : { do: "look" }); // the theory panels catch up
    },
    step() {
      this.single += 1;
      this.play(false);
    },
    reseed(seed) {
      this.seedDraft = null;
      this.send({ do: "reset", seed });
    },
    choosePreset(preset) {
      this.speed = notchFor(preset.speed);
      this.send({ do: "preset", name: preset.name });
    },
    compare(how) {
      this.dialog = "";
      this.send({ do: "compare", ...how });
    },
    repeat(plan) {
      this.play(false);
      this.send({ do: "repeat", ...plan });
    },

    setDark(dark, remember) {
      this.$vuetify.theme.dark = dark;
      if (remember) localStorage.setItem(THEME_KEY, dark ? "dark" : "light");
    },
    words: name => name.replace(/_/g, " "),
    differences() {
      const [a, b] = this.frame.sides.map(s => s.values);
      return b ? Object.keys({ ...a, ...b }).filter(name => a[name] !== b[name]) : [];
    },
    flag(name) {
      if (this.side.pending.includes(name)) return "after reset";
      if (this.side.painted.includes(name)) return "painted";
      return this.differences().includes(name) ? "differs" : "";
    },
    sideLabel(index) {
      if (!this.comparing) return {};
      const own = this.frame.sides[index], other = this.frame.sides[1 - index];
      const files = own.landscapes.filter(entry => !other.landscapes.some(each => String(each) === String(entry)));
      const spelled = value => (typeof value === "number" ? Number(value.toPrecision(4)) : value === undefined ? "a map" : value);
      const listed = [
        ...this.differences().filter(name => !files.some(([filed]) => filed === name)).map(name => `${this.words(name)} ${spelled(own.values[name])}`),
        ...files.map(([name, file]) => `${this.words(name)} from ${file}`),
        ...(own.strokes && own.strokes !== other.strokes ? ["painted"] : []),
      ].join(", ");
      const areAlike = !listed && own.strokes === other.strokes && String(own.landscapes) === String(other.landscapes);
      return { label: "AB"[index] + (listed && `: ${listed}`), advice: index && areAlike ? "has the settings of A, until you change one" : "" };
    },
  },
};
</script>
