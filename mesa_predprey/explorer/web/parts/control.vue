<template>
  <div class="pp-control" :data-name="control.name">
    <div class="pp-row">
      <span class="pp-name">{{ label }}</span>
      <var v-if="control.symbol">{{ symbol[0] }}<sub v-if="symbol[1]">{{ symbol[1] }}</sub></var>
      <span class="pp-spacer"></span>
      <select v-if="control.kind === 'choice'" :aria-label="label" :value="shown" @change="set($event.target.value)">
        <option v-for="choice in control.choices" :value="choice">{{ choice }}</option>
      </select>
      <input v-else-if="control.kind === 'switch'" type="checkbox" :aria-label="label" :checked="shown" @change="set($event.target.checked)">
      <input v-else type="text" :aria-label="label + ', typed'" maxlength="200" :value="text" :style="{ width: Math.min(Math.max(text.length, 5), 14) + 2 + 'ch' }"
        @input="typed = $event.target.value" @change="set($event.target.value)" @blur="typed = null">
    </div>
    <input v-if="control.kind === 'slider'" type="range" min="0" :max="control.notches.length - 1" :value="notch"
      :aria-label="label" :aria-valuetext="spelled" @input="set(control.notches[$event.target.value])">
    <p class="pp-hint"><span v-if="flag" class="pp-flag">{{ flag }}</span> {{ control.meaning }}</p>
  </div>
</template>

<script>
module.exports = {
  props: ["control", "value", "flag", "settled"],
  // `wanted` shows until the server has answered, which may refuse it.
  data: () => ({ wanted: null, typed: null }),
  computed: {
    label() { return this.control.name.replace(/_/g, " "); },
    symbol() { return this.control.symbol.replace(/^(\D)(\d)$/, "$1_$2").split("_"); },
    shown() { return this.wanted === null ? this.value : this.wanted; },
    spelled() {
      const value = this.shown;
      if (typeof value !== "number" || Number.isInteger(value)) return String(value === undefined ? "a map" : value);
      const rounded = Number(value.toPrecision(4));
      return Math.abs(value) < 1e-3 ? rounded.toExponential() : String(rounded);
    },
    text() { return this.typed === null ? this.spelled : this.typed; },
    notch() {
      const gaps = this.control.notches.map(notch => Math.abs(notch - this.shown) || 0);
      return Math.max(0, gaps.indexOf(Math.min(...gaps)));
    },
  },
  watch: {
    settled(now) { if (now) this.wanted = null; },
  },
  methods: {
    set(value) {
      this.wanted = value;
      this.typed = null;
      this.$emit("set", value);
    },
  },
};
</script>
