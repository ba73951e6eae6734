<template>
  <div class="pp-sheet pp-repeats">
    <form @submit.prevent="start">
      <p>One run may be luck. Repeat the present settings{{ side ? " of side " + side : "" }} from the start, without any painting.</p>
      <div class="pp-bar">
        <label><input v-model="seeds" aria-label="Seeds" inputmode="numeric" maxlength="9"> seeds of</label>
        <label><input v-model="steps" aria-label="Steps of each run" inputmode="numeric" maxlength="9"> steps,</label>
        <select aria-label="Parameter to vary" :value="name" @change="vary($event.target.value)">
          <option value="">all with these settings</option>
          <option v-for="c in sliders" :value="c.name">along {{ c.name.replace(/_/g, " ") }}</option>
        </select>
      </div>
      <div v-if="name" class="pp-bar">
        <label>at <input v-model="count" aria-label="Number of values" inputmode="numeric" maxlength="9"> values</label>
        <label>from <input v-model="first" aria-label="First value" maxlength="30"></label>
        <label>to <input v-model="last" aria-label="Last value" maxlength="30"></label>
      </div>
      <div class="pp-bar">
        <button v-if="repeats && repeats.going" key="cancel" type="button" class="urgent" @click="$emit('send', { do: 'cancel' })">Cancel</button>
        <button v-else key="start" class="pp-main">Start the runs</button>
        <progress v-if="repeats" aria-label="Progress" :value="repeats.share"></progress>
      </div>
    </form>
    <template v-if="repeats">
      <p class="pp-hint" role="status">{{ repeats.status }}</p>
      <p v-if="changed.length" class="pp-mistake">These runs are not of the present settings. They differ in: {{ changed.join(", ") }}.</p>
      <div class="pp-charts"><slot></slot></div>
      <div class="pp-bar">
        <button :disabled="!repeats.charts.length" @click="download('runs')"><i class="mdi mdi-download" aria-hidden="true"></i>All runs (CSV)</button>
        <button title="predprey sweep makes the same runs from it" @click="download('experiment')"><i class="mdi mdi-download" aria-hidden="true"></i>Experiment file</button>
        <button v-if="repeats.file" title="The experiment file needs it beside it" @click="download('model of runs')"><i class="mdi mdi-download" aria-hidden="true"></i>{{ repeats.file }}</button>
      </div>
    </template>
  </div>
</template>

<script>
module.exports = {
  props: ["model", "repeats", "changed", "side"],
  data() { return { seeds: "10", steps: String(Math.min(this.model.steps, 1000)), name: "", count: "8", first: "", last: "" }; },
  computed: {
    sliders() { return this.model.controls.filter(c => c.kind === "slider"); },
  },
  watch: {
    sliders(now) { if (!now.some(c => c.name === this.name)) this.vary(""); },
  },
  methods: {
    vary(name) {
      if (!name !== !this.name && this.seeds === (name ? "10" : "3")) this.seeds = name ? "3" : "10";
      this.name = name;
      if (!name) return;
      const { notches } = this.sliders.find(c => c.name === name), isLog = notches[0] === 0 && notches[1] < notches[notches.length - 1] / 500;
      [this.first, this.last] = [notches[isLog ? 1 : 0], notches[notches.length - 1]].map(String);
    },
    start() {
      const { seeds, steps, name, count, first, last } = this;
      this.$emit("start", { seeds, steps, along: name ? { name, first, last, count } : null });
    },
    download(kind) { this.$emit("send", { do: "download", kind }); },
  },
};
</script>
