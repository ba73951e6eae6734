<template>
  <div class="pp pp-explorer" :class="{ dark: $vuetify.theme.dark, whole: whole_page }" :data-settled="settled" tabindex="-1" @keydown="shortcut">
    <header class="pp-top">
      <button class="pp-home" @click="open('')"><i class="mdi mdi-apps" aria-hidden="true"></i>{{ model ? "Gallery" : "mesa-predprey" }}</button>
      <template v-if="model">
        <h1>{{ model.title }}</h1>
        <span v-if="model.caveat" class="pp-caveat">{{ model.caveat }}</span>
        <span class="pp-source">{{ model.source }}</span>
      </template>
      <span class="pp-spacer"></span>
      <template v-if="live">
        <button :aria-pressed="String(comparing)" title="Restart as two runs on the same seed" @click="send({ do: 'compare', on: !comparing })"><i class="mdi mdi-compare" aria-hidden="true"></i>Compare</button>
        <button @click="send({ do: 'script' })"><i class="mdi mdi-share-variant" aria-hidden="true"></i>Share</button>
      </template>
      <button aria-label="Light or dark" title="Light or dark" @click="setDark(!$vuetify.theme.dark, true)"><i class="mdi mdi-brightness-6" aria-hidden="true"></i></button>
    </header>

    <pp-gallery v-if="gallery && !model" :cards="gallery" @open="open"></pp-gallery>

    <main v-if="live" class="pp-work" :class="{ comparing }">
      <aside class="pp-settings" aria-label="Settings">
        <div v-if="comparing" class="pp-tabs pp-sides" role="group" aria-label="Side to set">
          <button v-for="(letter, i) in 'AB'" :aria-pressed="String(frame.side === i)" @click="send({ do: 'choose', side: i })">Set {{ letter }}</button>
        </div>
        <template v-if="model.presets.length">
          <h2>Presets</h2>
          <div class="pp-presets">
            <button v-for="p in model.presets" :aria-pressed="String(p === preset)" :title="p.shows" @click="choosePreset(p)">{{ p.title }}</button>
          </div>
          <p v-if="preset" class="pp-hint">{{ preset.shows }}.</p>
        </template>
        <template v-for="group in groups">
          <h2>{{ group.title }} <small>{{ group.hint }}</small></h2>
          <pp-control v-for="c in group.controls" :key="model.name + c.name" :control="c" :value="side.values[c.name]" :settled="settled"
            :flag="flag(c.name)" @set="value => send({ do: 'set', name: c.name, value })"></pp-control>
        </template>
      </aside>

      <section class="pp-stage" aria-label="The field">
        <div class="pp-bar">
          <button class="pp-play" title="Space" @click="play(!playing)"><i class="mdi" :class="playing ? 'mdi-pause' : 'mdi-play'" aria-hidden="true"></i>{{ playing ? "Pause" : "Play" }}</button>
          <button title="S" @click="step"><i class="mdi mdi-skip-next" aria-hidden="true"></i>Step</button>
          <button title="R" :class="{ urgent: frame.sides.some(s => s.pending.length) }" @click="send({ do: 'reset' })"><i class="mdi mdi-refresh" aria-hidden="true"></i>Reset</button>
          <label class="pp-speed" title="Steps a second">
            <input type="range" aria-label="Speed" :aria-valuetext="speedText" min="0" :max="speeds.length - 1" v-model.number="speed"><span>{{ speedText }}</span>
          </label>
          <span class="pp-seed">seed <input :value="seedDraft === null ? frame.seed : seedDraft" aria-label="Seed" maxlength="60" @input="seedDraft = $event.target.value" @change="reseed(seedDraft)">
            <button aria-label="New seed" title="Reset with a new seed" @click="reseed('')"><i class="mdi mdi-dice-5" aria-hidden="true"></i></button>
          </span>
        </div>
        <div class="pp-fields">
          <pp-field v-for="(s, i) in frame.sides" :key="i" :picture="s.picture" :image="images[i]" :message="s.message" :step="s.step"
            :label="sideLabel(i)" :radius="model.brushes.length ? radius : 0" @stroke="(path, flip) => stroke(i, path, flip)"></pp-field>
        </div>
        <div class="pp-tools">
          <div class="pp-bar" role="group" aria-label="Show">
            <span class="pp-label">Show</span>
            <span class="pp-tabs"><button v-for="name in ['', ...model.fields]" :aria-pressed="String(frame.view === name)" @click="show({ view: name })">{{ words(name) || "all" }}</button></span>
            <button :aria-pressed="String(frame.stretch)" title="Spread the colours over each frame's own range, to see faint patterns" @click="show({ stretch: !frame.stretch })">contrast</button>
          </div>
          <div v-if="model.brushes.length" class="pp-bar" role="group" aria-label="Paint">
            <span class="pp-label">Paint</span>
            <span class="pp-tabs"><button v-for="b in model.brushes" :aria-pressed="String(brush === b)" @click="pickBrush(b)">{{ words(b.name) }}</button></span>
            <button :aria-pressed="String(erase)" title="Or hold Shift" @click="erase = !erase">erase</button>
            <input type="range" class="pp-size" aria-label="Brush size" title="Brush size" min="0.01" max="0.2" step="0.01" v-model.number="radius">
          </div>
        </div>
      </section>

      <section class="pp-plots" aria-label="Plots">
        <div class="pp-bar">
          <span class="pp-tabs"><button v-for="name in ['Plots', 'About']" :aria-pressed="String(tab === name)" @click="tab = name">{{ name }}</button></span>
          <span class="pp-spacer"></span>
          <span v-if="comparing && tab === 'Plots'" class="pp-hint">theory: {{ "AB"[frame.side] }}</span>
          <button v-if="tab === 'Plots'" :aria-pressed="String(frame.log)" @click="show({ log: !frame.log })" title="Plot the populations on a logarithmic axis">log scale</button>
        </div>
        <div v-if="tab === 'Plots'" class="pp-charts">
          <pp-chart class="pp-wide" :chart="frame.populations"></pp-chart>
          <pp-chart v-if="frame.phase" :chart="frame.phase"></pp-chart>
          <pp-chart v-for="(c, i) in theory" :key="i" :chart="c"></pp-chart>
        </div>
        <article v-else class="pp-about" tabindex="0" v-html="model.about"></article>
      </section>
    </main>

    <pp-share v-if="live && script" :link="link" :script="script" :side="comparing ? 'AB'[frame.side] : ''"
      @download="kind => send({ do: 'download', kind })" @close="script = ''"></pp-share>

    <div class="pp-toasts">
      <p v-if="waiting" class="pp-toast" role="status"><span class="pp-spinner"></span>{{ waiting }}</p>
      <p v-if="error" class="pp-toast error-text" role="alert">{{ error }}<button aria-label="Dismiss" @click="error = ''"><i class="mdi mdi-close" aria-hidden="true"></i></button></p>
    </div>
  </div>
</template>

<script>
const SPEEDS = [1, 2, 5, 10, 20, 30, 60, 120, 250, 500, 1000, 100000];
const FRAME_MS = 30; // on average; a late frame lets the next one come early
const PATIENCE_MS = 700;
const ASK_AGAIN_MS = 15000; // a reply is lost if the connection drops
const THEME_KEY = "predprey-theme";

const notchFor = speed => SPEEDS.findIndex(notch => notch >= Math.min(speed, 1000));

module.exports = {
  data: () => ({
    gallery: null, model: null, frame: null, theory: [], images: [], script: "",
    playing: false, speeds: SPEEDS, speed: 5, tab: "Plots", seedDraft: null,
    brush: null, erase: false, radius: 0.05,
    error: "", waiting: "", settled: true,
  }),

  computed: {
    live() { return Boolean(this.model && this.frame); },
    comparing() { return this.frame.sides.length > 1; },
    side() { return this.frame.sides[this.frame.side]; },
    preset() { return this.frame.side ? null : this.model.presets.find(p => p.name === this.frame.preset); },
    speedText() { return this.speed === SPEEDS.length - 1 ? "max" : `${SPEEDS[this.speed]}/s`; },
    link() { return (this.whole_page ? location.origin + location.pathname : "") + this.frame.link; },
    groups() {
      const those = live => this.model.controls.filter(c => c.live === live);
      return [
        { title: "Rules", hint: "act while it runs", controls: those(true) },
        { title: "Start", hint: "needs a reset", controls: those(false) },
      ].filter(group => group.controls.length);
    },
  },

  mounted() {
    Object.assign(this, { queue: [], asked: null, owed: 0, turns: 0, single: 0, clock: 0, lastAsked: 0 });
    if (this.whole_page) {
      const stored = localStorage.getItem(THEME_KEY);
      this.setDark(stored ? stored === "dark" : matchMedia("(prefers-color-scheme: dark)").matches);
      window.addEventListener("popstate", this.followAddress);
      this.$el.focus();
    }
    this.send({ do: "arrive", link: this.whole_page ? location.search : "" });
    this.timer = requestAnimationFrame(this.tick);
  },

  beforeDestroy() {
    cancelAnimationFrame(this.timer);
    window.removeEventListener("popstate", this.followAddress);
  },

  methods: {
    // One request is under way at a time. A hidden tab gets no animation frames, so it asks for none.
    tick(now) {
      this.timer = requestAnimationFrame(this.tick);
      const rate = SPEEDS[this.speed];
      const going = this.playing && this.live && !this.script && this.$el.isConnected && this.frame.sides.some(s => s.going);
      this.owed = going ? Math.min(this.owed + (rate * (now - this.clock)) / 1000, 1 + rate / 10) : 0;
      this.turns = Math.min(this.turns + (now - this.clock) / FRAME_MS, 2);
      this.clock = now;
      if (this.asked) this.keepWaiting(performance.now() - this.lastAsked);
      else this.flush();
    },
    flush() {
      const steps = this.single + (this.turns >= 1 ? Math.floor(this.owed) : 0);
      if (this.asked || !(steps || this.queue.length)) return;
      if (steps > this.single) this.turns -= 1;
      this.owed -= steps - this.single;
      this.single = 0;
      const commands = this.queue.splice(0, 100);
      const restarts = commands.some(c => ["open", "arrive", "preset", "reset", "compare"].includes(c.do));
      this.request(commands, restarts ? 0 : steps);
    },
    request(commands, steps) {
      this.asked = Math.random();
      this.lastAsked = performance.now();
      this.ask({ id: this.asked, commands, steps, playing: this.playing });
    },
    keepWaiting(elapsed) {
      if (elapsed > ASK_AGAIN_MS) this.request([{ do: "look" }], 0);
      else if (elapsed > PATIENCE_MS && !this.waiting) {
        const fresh = !this.live || this.side.step === 0;
        this.waiting = fresh ? "Compiling the model. The first time, this can take half a minute…" : "Working…";
      }
    },
    send(command) {
      // While a slider is dragged, only its latest value matters.
      const last = this.queue[this.queue.length - 1];
      if (last && command.do === "set" && last.do === "set" && last.name === command.name) this.queue.pop();
      if (command.do !== "look") this.error = "";
      this.queue.push(command);
      this.settled = false;
      this.flush();
    },

    async jupyter_reply(reply, buffers) {
      const blob = index => new Blob([buffers[index]], { type: "application/octet-stream" });
      const sides = reply.frame ? reply.frame.sides : [];
      const images = await Promise.all(sides.map(s => createImageBitmap(blob(s.picture.buffer))));
      if (reply.frame || "model" in reply) this.present(reply.frame, images);
      else this.playing = false; // the model could not be drawn, and the error says why
      if (reply.gallery) this.gallery = Object.freeze(reply.gallery);
      if ("model" in reply) this.enter(Object.freeze(reply.model));
      if (reply.script) this.script = reply.script;
      if (reply.error) this.error = reply.error;
      (reply.files || []).forEach(file => this.save(file.name, blob(file.buffer)));
      if (reply.id !== this.asked) return;
      this.asked = null;
      this.waiting = "";
      this.settled = !this.queue.length && !this.single;
      if (this.settled) this.writeAddress();
      this.flush();
    },
    present(frame, images) {
      this.images.forEach(image => setTimeout(() => image.close(), 100));
      this.images = Object.freeze(images);
      this.frame = frame ? Object.freeze(frame) : null;
      if (frame && frame.theory) this.theory = Object.freeze(frame.theory);
    },
    enter(model) {
      this.model = model;
      this.playing = Boolean(model) && !matchMedia("(prefers-reduced-motion: reduce)").matches;
      if (this.whole_page) document.title = model ? model.title : "Predators and prey";
      if (!model) return;
      Object.assign(this, { speed: notchFor(model.speed), brush: model.brushes[0], erase: false, tab: "Plots" });
      if (this.whole_page) this.$el.focus();
    },
    save(name, blob) {
      const anchor = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
      anchor.click();
      setTimeout(() => URL.revokeObjectURL(anchor.href), 60000);
    },

    open(link) {
      if (this.whole_page) history.pushState(null, "", location.pathname + link);
      this.frame = null;
      this.leaveFor(link);
    },
    followAddress() { this.leaveFor(location.search); },
    leaveFor(link) {
      // The old run's address must not be written over the new entry of the history.
      clearTimeout(this.addressTimer);
      this.addressTimer = null;
      this.send({ do: "open", link });
    },
    writeAddress() {
      // Not on each frame of a drag: browsers ration changes of the address.
      if (!this.whole_page || !this.frame || this.frame.link === location.search || this.addressTimer) return;
      this.addressTimer = setTimeout(() => {
        this.addressTimer = null;
        if (this.frame) history.replaceState(null, "", location.pathname + this.frame.link);
      }, 400);
    },

    play(on) {
      this.playing = on;
      if (!on) this.send({ do: "look" }); // the theory panels catch up
    },
    step() {
      this.playing = false;
      this.single += 1;
      this.send({ do: "look" });
    },
    reseed(seed) {
      this.seedDraft = null;
      this.send({ do: "reset", seed });
    },
    choosePreset(preset) {
      this.speed = notchFor(preset.speed);
      this.send({ do: "preset", name: preset.name });
    },
    show(change) {
      const { view, stretch, log } = this.frame;
      this.send({ do: "show", view, stretch, log, ...change });
    },
    pickBrush(brush) {
      this.brush = brush;
      const onMap = this.model.brushes.some(b => b.map && b.name === this.frame.view);
      if (brush.map || onMap) this.show({ view: brush.map ? brush.name : "" });
    },
    stroke(side, path, flip) {
      const command = { do: "paint", side, field: this.brush.name, path, radius: this.radius, erase: this.erase !== flip };
      const last = this.queue[this.queue.length - 1];
      const continues = last && last.do === "paint" && last.path.length < 100 && last.path[last.path.length - 1] === path[0];
      if (continues) last.path.push(...path.slice(1));
      else this.send(command);
    },
    shortcut(event) {
      const typing = event.target.matches("select, textarea, input:not([type=range])");
      if (!this.live || this.script || typing || event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key === " " && !event.target.matches("button, a")) this.play(!this.playing);
      else if (event.key === "s") this.step();
      else if (event.key === "r") this.send({ do: "reset" });
      else return;
      event.preventDefault();
      event.stopPropagation();
    },

    setDark(dark, remember) {
      this.$vuetify.theme.dark = dark;
      if (remember) localStorage.setItem(THEME_KEY, dark ? "dark" : "light");
    },
    words: name => name.replace(/_/g, " "),
    differences() {
      const [a, b] = this.frame.sides.map(s => s.values);
      return b ? Object.keys(a).filter(name => a[name] !== b[name]) : [];
    },
    flag(name) {
      if (this.side.pending.includes(name)) return "after reset";
      if (this.side.painted.includes(name)) return "painted";
      return this.differences().includes(name) ? "differs" : "";
    },
    sideLabel(index) {
      if (!this.comparing) return "";
      const values = this.frame.sides[index].values;
      const spelled = value => (typeof value === "number" ? Number(value.toPrecision(4)) : value);
      const listed = this.differences().map(name => `${this.words(name)} ${spelled(values[name])}`).join(", ");
      return `${"AB"[index]}: ${listed || (index ? "move a slider to make it differ" : "the same as B")}`;
    },
  },
};
</script>
